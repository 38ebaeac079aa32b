package runner

import (
	"cmp"
	"maps"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ReferenceVariable is set in the environment of the servers that the reference plays.
const ReferenceVariable = "BONEYARD_AS_REFERENCE"

// Submission is an implementation to be run. It does not change once it is loaded.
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
	lent map[string]bool
	// assignments lists those that a reference serves.
	assignments []string
}

// Reference describes the implementation that a boneyard executable carries. Roles holds those of each assignment that it serves.
func Reference(executable, assignment string, roles map[string][]string) *Submission {
	s := &Submission{Name: "reference", Assignment: assignment, Dir: tree.At("."), Run: map[string][]string{}, IsSolution: true}
	s.assignments = slices.Collect(maps.Keys(roles))
	s.Borrow(executable, slices.Concat(slices.Collect(maps.Values(roles))...))
	return s
}

// Borrow completes the loading. It has the reference play the roles for which the submission has no command. A console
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
	isLaunched := s.Console != nil && s.Console.Starts[0].Launcher != nil
	return isLaunched || s.Run[role] != nil && (!s.lent[role] || s.assignments != nil)
}

// GuessedCalls gives, as a part of a manifest, the calls of a console submission that its manifest does not name.
func (s *Submission) GuessedCalls(operations []calls.Operation) string {
	if s.Console == nil {
		return ""
	}
	guessed := calls.ReadProtos(s.Dir).Guess(operations)
	maps.DeleteFunc(guessed, func(name string, _ calls.Call) bool { return s.Console.Calls[name].Line > 0 })
	if len(guessed) == 0 {
		return ""
	}
	return calls.Format(guessed)
}

// IsFor says whether it can be run in an assignment's scenarios.
func (s *Submission) IsFor(assignment string) bool {
	return s.Assignment == "" || s.Assignment == assignment || slices.Contains(s.assignments, assignment)
}

// Commands lists all that its manifest has.
func (s *Submission) Commands() [][]string {
	commands := [][]string{s.Fetch, s.Build}
	for _, role := range slices.Sorted(maps.Keys(s.Run)) {
		if !s.lent[role] {
			commands = append(commands, s.Run[role])
		}
	}
	if s.Console != nil {
		commands = append(commands, s.Console.Starts[0].Launcher)
	}
	return commands
}

// inherited is the harness's environment, for a command that runs in another folder.
func inherited() []string {
	if os.Getenv("TMPDIR") == "" {
		return os.Environ()
	}
	return append(os.Environ(), "TMPDIR="+tree.TempDir())
}

// Environment is that of a role's process, which has a folder of its own with toolchain.WritePoolSettings.
func (s *Submission) Environment(role string, own tree.Path) []string {
	env := slices.Concat(inherited(), withoutProxy(os.Getenv), []string{"PYTHONUNBUFFERED=1"})
	if s.lent[role] {
		// Given a PATH, godog runs "go env" as it loads, which would double a server's time to start.
		// And its core runs under one lock, so more threads would only spin.
		return append(env, "PATH=", "GOMAXPROCS=1", ReferenceVariable+"=1")
	}
	return append(env, toolchain.PoolEnvironment(own, runtime.NumCPU(), os.Getenv)...)
}

// withoutProxy adds this machine to the hosts that are reached without an HTTP proxy.
func withoutProxy(getenv func(string) string) (pairs []string) {
	name, _ := os.Hostname()
	for _, variable := range []string{"no_proxy", "NO_PROXY", "no_grpc_proxy"} {
		hosts := cmp.Or(getenv(variable), getenv("no_proxy"), getenv("NO_PROXY"))
		if hosts != "*" {
			hosts = strings.Trim(strings.Join([]string{hosts, process.Host, "localhost", name}, ","), ",")
		}
		pairs = append(pairs, variable+"="+hosts)
	}
	return pairs
}
