package console

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner"
	"google.golang.org/grpc/codes"
)

// Guess is the rule of a call that is missing, or that did not work as it was guessed.
const Guess = "calls"

const guessHint = "Correct the operation under calls: in submission.yaml, or write call: none for it. " +
	"If the calls are right, the servers fail a calm run, and staff must give the grade."

// Project is a console submission that has been built.
type Project struct {
	Manifest *runner.Console

	runner *runner.Runner
	protos func() *calls.Protos
	// mu lets one probe run at a time, and guards their results.
	mu     sync.Mutex
	probes map[string]any
}

// Open takes the runner of a console submission.
func Open(r *runner.Runner) *Project {
	protos := sync.OnceValue(func() *calls.Protos { return calls.ReadProtos(r.Submission.Dir) })
	return &Project{Manifest: r.Submission.Console, runner: r, protos: protos, probes: map[string]any{}}
}

// Attempt is one at a scenario.
type Attempt struct {
	*Project
	Settings runner.Settings
}

func doubt(message, detail string) *scenarios.Finding {
	return &scenarios.Finding{Verdict: scenarios.Error, Rule: Guess, Message: message, Detail: detail, Hint: guessHint}
}

// Bind finds the methods and fields of some operations. The caller may change what it gets.
func (p *Project) Bind(operations []calls.Operation) (map[string]*calls.Bound, *scenarios.Finding) {
	bound, err := p.protos().Bind(p.runner.Submission.Manifest, p.Manifest.Calls, operations)
	if err != nil {
		return nil, doubt("The calls in submission.yaml do not fit the .proto files.", err.Error())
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

// Unexplained is the Doubt of a probe whose replies do not show what was written.
func Unexplained(what string, replies []calls.Reply) *scenarios.Finding {
	detail := ""
	for _, reply := range replies[:min(len(replies), 10)] {
		detail += reply.Path + " gave " + reply.String() + "\n"
	}
	return doubt(probeFailed+" No reply showed "+what+".", detail)
}

const probeFailed = "A first run without faults did not work, so the calls or the commands may be wrong."

// Variant is one way of running a probe.
type Variant struct {
	Pace
	Servers []scenarios.Server
	// FirstNumber is that of a client's first request.
	FirstNumber int
}

// Probed is what a calm start has shown of how the servers answer.
type Probed[M any] struct {
	Outcome
	Manners M
	// Doubt says that the calls cannot be relied on.
	Doubt *scenarios.Finding
}

// Failure stands for a scenario that cannot be played after this probe. It is nil if all went well.
func (p Probed[M]) Failure() *check.Observation {
	if p.Halt == nil && p.Doubt == nil {
		return nil
	}
	return &check.Observation{Run: evidence.Run{Halt: p.Halt, Machine: p.Machine, WallClock: true}, Stop: p.Doubt}
}

// Probe is the calm start of console mode. It tries the guessed calls, so that a wrong guess is never taken for a wrong
// protocol. It uses the course's usual servers, or a scenario's own if the submission cannot start those.
func Probe[M any](a Attempt, name string, usual, own []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	a.mu.Lock()
	defer a.mu.Unlock()
	probed := probeOnce(a, name, usual, play)
	if didNotRun(probed.Halt) && !slices.Equal(usual, own) {
		probed = probeOnce(a, name, own, play)
	}
	return probed
}

func probeOnce[M any](a Attempt, name string, servers []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	forAll := fmt.Sprint(name, servers)
	forSameCare := fmt.Sprint(forAll, a.Settings.Careful)
	probed, isKnown := cmp.Or(a.probes[forAll], a.probes[forSameCare]).(Probed[M])
	if isKnown {
		return probed
	}
	probed = tryVariants(a, servers, play)
	if probed.Halt.Is(evidence.Ended, evidence.Overdue) || probed.Halt.IsFailedStart() && a.Manifest.Drafted {
		probed.Doubt = doubt(probeFailed, "")
	}
	switch {
	case probed.Halt == nil, probed.Doubt != nil:
		a.probes[forAll] = probed
	case probed.Halt.Is(evidence.NotListening, evidence.NotLaunched, evidence.NeverInTime):
		// Any other failure takes little time, so each scenario gets starts of its own.
		a.probes[forSameCare] = probed
	}
	return probed
}

func didNotRun(halt *evidence.Halt) bool {
	return halt.IsOfProcess() || halt.Is(evidence.NotLaunched)
}

// tryVariants reports the first failure, unless a variant works.
func tryVariants[M any](a Attempt, servers []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	// What it shows must not depend on which attempt came first.
	a.Settings.Careful = false
	try := func(habits Habits, firstNumber int) Probed[M] {
		return play(Variant{Pace: a.Pace(habits), Servers: servers, FirstNumber: firstNumber})
	}
	first := try(Habits{}, 1)
	if didNotRun(first.Halt) && a.Manifest.CanOmitSlots() {
		other := try(Habits{NeedsSuspicions: true}, 1)
		if !didNotRun(other.Halt) {
			first = other
		}
	}
	if !first.Halt.Is(evidence.Overdue) || first.Halt.Status == codes.Unimplemented.String() {
		return first
	}
	fromZero := try(first.Habits, 0)
	if fromZero.Failure() == nil {
		return fromZero
	}
	first.Habits.NeedsCourseSlots = true
	return try(first.Habits, 1)
}
