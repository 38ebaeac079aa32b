package console

import (
	"sync"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// Guess is the rule of a call that is missing, or that did not work as it was guessed.
const Guess = "calls"

// Project is a console submission that has been built.
type Project struct {
	Manifest *runner.Console

	runner   *runner.Runner
	protos   func() *calls.Protos
	programs func() map[string]string
	// mu lets one probe run at a time, and guards their results.
	mu     sync.Mutex
	probes map[string]any
	// found has the habits of the first probe that got the servers going.
	found *Habits
}

// Open takes the runner of a console submission. Nothing of it is read before its first run, by when it is built.
func Open(r *runner.Runner) *Project {
	return &Project{
		Manifest: r.Submission.Console,
		runner:   r,
		protos:   sync.OnceValue(func() *calls.Protos { return calls.ReadProtos(r.Submission.Dir) }),
		programs: sync.OnceValue(func() map[string]string { return toolchain.DotnetPrograms(r.Submission.Dir) }),
		probes:   map[string]any{},
	}
}

// Attempt is one at a scenario.
type Attempt struct {
	*Project
	Settings runner.Settings
}

// Bind finds the methods and fields of some operations. The caller may change what it gets.
func (p *Project) Bind(operations []calls.Operation) (map[string]*calls.Bound, *scenarios.Finding) {
	bound, err := p.protos().Bind(p.runner.Submission.Manifest, p.Manifest.Calls, operations)
	if err != nil {
		return nil, doubt("The calls in submission.yaml do not fit the .proto files.", err.Error(), callsHint)
	}
	return bound, nil
}

// Missing is the finding for an operation that has no method.
func (p *Project) Missing(operation string) *scenarios.Finding {
	finding := scenarios.Errorf(Guess, "Boneyard could not find the unary method for %s in the submission's .proto files.", operation)
	finding.Hint = "Name the method and its fields under calls: in submission.yaml, or give patterns for the clients' lines under console.replies."
	if p.protos().Problem != nil {
		finding.Detail = p.protos().Problem.Error()
	}
	return &finding
}
