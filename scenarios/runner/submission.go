package runner

import (
	"maps"
	"os"
	"sync"
	"sync/atomic"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ReferenceVariable is set in the environment of the servers that the reference plays.
const ReferenceVariable = "BONEYARD_AS_REFERENCE"

// Submission is an implementation to be run.
type Submission struct {
	Name       string
	Assignment string
	// Dir is where its commands run.
	Dir tree.Path
	// Manifest is the file that it was read from, if any.
	Manifest *textfile.File
	// Fetch gets what Build needs from the network.
	Fetch, Build []string
	// Run holds a command for each role, with placeholders such as {id}.
	Run map[string][]string
	// Console is set for a submission that knows nothing of the contract.
	Console *Console

	// IsSolution says that it is the reference, or staff's own solution in its place.
	IsSolution bool
	// lent marks the roles that the reference plays.
	lent        map[string]bool
	isReference bool
	executable  string
	built       *output
	// dictionaries holds a *wire.Dictionary for each role.
	dictionaries sync.Map
	// warmUps holds a *sync.Once for each role.
	warmUps sync.Map
	pace    pace
	// implements is set once a server is known to have the method that a probe calls.
	implements atomic.Bool
	// siblings holds a reference's *Submission for each other assignment.
	siblings sync.Map
	// mu guards what the runs so far have shown, by the servers that they had.
	mu     sync.Mutex
	starts map[string]*startRecord
}

// Reference describes the implementation that a boneyard executable carries.
func Reference(executable, assignment string, roles []string) *Submission {
	s := &Submission{Name: "reference", Assignment: assignment, Run: map[string][]string{}, IsSolution: true, isReference: true, executable: executable}
	s.Dir = tree.At(".")
	s.Borrow(executable, roles)
	return s
}

// Borrow has the reference play the roles for which the submission has no command. A console
// submission gets none, since the reference would not understand its peers.
func (s *Submission) Borrow(executable string, roles []string) {
	s.lent = map[string]bool{}
	for _, role := range roles {
		if s.Run[role] == nil && s.Console == nil {
			s.Run[role], s.lent[role] = []string{executable, "node", "--controlled", "--data", "{data}", "{id}", "{config}"}, true
		}
	}
}

// LendingNotes has a sentence for each of some roles that the reference would play for a submission.
func (s *Submission) LendingNotes(roles []string) (notes []string) {
	for _, role := range roles {
		if s.Console == nil && !s.Supplies(role) {
			notes = append(notes, "The submission has no command for the role "+role+". Where a scenario needs that role but does not grade it, the reference plays it.")
		}
	}
	return notes
}

// Supplies says whether a role is the submission's own work.
func (s *Submission) Supplies(role string) bool {
	isLaunched := s.Console != nil && s.Console.Launcher != nil
	return isLaunched || s.Run[role] != nil && (!s.lent[role] || s.isReference)
}

// Protos holds the methods of a console submission's own .proto files.
func (s *Submission) Protos() *calls.Protos {
	return paced.Once(s.Console.Memory(), "protos", func() *calls.Protos { return calls.ReadProtos(s.Dir) })
}

// GuessedCalls gives, as a part of a manifest, the calls of a console submission that its manifest does not name.
func (s *Submission) GuessedCalls(operations []calls.Operation) string {
	if s.Console == nil {
		return ""
	}
	guessed := s.Protos().Guess(operations)
	maps.DeleteFunc(guessed, func(name string, _ calls.Call) bool { return s.Console.Calls[name].Line > 0 })
	if len(guessed) == 0 {
		return ""
	}
	return calls.Format(guessed)
}

// For gives the reference of another assignment in place of a reference, and any other submission itself.
func (s *Submission) For(assignment string, roles []string) *Submission {
	if s == nil || !s.isReference || s.Assignment == assignment || len(roles) == 0 {
		return s
	}
	stored, _ := s.siblings.LoadOrStore(assignment, Reference(s.executable, assignment, roles))
	sibling, _ := stored.(*Submission)
	return sibling
}

// inherited is the harness's environment, for a command that runs in another folder.
func inherited() []string {
	if os.Getenv("TMPDIR") == "" {
		return os.Environ()
	}
	return append(os.Environ(), "TMPDIR="+tree.TempDir())
}

// environment keeps output from waiting in a buffer, and loopback calls from going to an HTTP proxy.
func (s *Submission) environment(role string) []string {
	env := append(inherited(), "PYTHONUNBUFFERED=1", "no_proxy="+process.Host, "NO_PROXY="+process.Host, "no_grpc_proxy="+process.Host)
	if s.lent[role] {
		// Given a PATH, godog runs "go env" as it loads, which would double a server's time to start.
		// And its core runs under one lock, so more threads would only spin.
		env = append(env, "PATH=", "GOMAXPROCS=1", ReferenceVariable+"=1")
	}
	return env
}
