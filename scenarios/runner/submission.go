package runner

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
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
	// Calls and Ports say where it differs from a course's own assignment. Ports has the first of each role that it moves.
	Calls calls.Given
	Ports map[string]int
	// Java is the least release of the JDK that it asks for, or 0. JDK is the folder of that, if this machine has one.
	Java int
	JDK  string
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

// GuessedCalls gives the calls of its own .proto that its manifest does not name.
func (s *Submission) GuessedCalls(terms Terms) map[string]calls.Call {
	given := s.Calls
	switch {
	case s.Console != nil:
		given = s.Console.Calls
	case !terms.isCourses():
		return nil
	}
	guessed := calls.ReadProtos(s.Dir).Differences(terms.Operations)
	maps.DeleteFunc(guessed, func(name string, _ calls.Call) bool { return given[name].Line > 0 })
	return guessed
}

// FormatGuesses gives GuessedCalls as a part of a manifest, or "".
func (s *Submission) FormatGuesses(terms Terms) string {
	guessed := s.GuessedCalls(terms)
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
func (s *Submission) Environment(role string, own tree.Path, archive toolchain.Archive) []string {
	env := slices.Concat(inherited(), withoutProxy(os.Getenv), []string{"PYTHONUNBUFFERED=1"})
	if s.lent[role] {
		// Given a PATH, godog runs "go env" as it loads, which would double a server's time to start.
		// And its core runs under one lock, so more threads would only spin.
		return append(env, "PATH=", "GOMAXPROCS=1", ReferenceVariable+"=1")
	}
	tools := s.toolSettings()
	getenv := func(name string) string { return cmp.Or(tools[name], os.Getenv(name)) }
	maps.Copy(tools, toolchain.StartEnvironment(archive, getenv))
	return slices.Concat(env, pairsOf(tools), toolchain.PoolEnvironment(own, runtime.NumCPU(), getenv))
}

// toolSettings gives its commands the JDK that it asks for, and the Python packages that were fetched for it.
func (s *Submission) toolSettings() map[string]string {
	settings := map[string]string{}
	prepend := func(name, folder string) {
		settings[name] = strings.Join(append([]string{folder}, filepath.SplitList(os.Getenv(name))...), string(filepath.ListSeparator))
	}
	if s.JDK != "" {
		settings["JAVA_HOME"] = s.JDK
		prepend("PATH", filepath.Join(s.JDK, "bin"))
	}
	packages := s.Dir.Join(toolchain.PythonPackages)
	if packages.IsFolder() {
		prepend("PYTHONPATH", packages.String())
	}
	return settings
}

func pairsOf(settings map[string]string) (pairs []string) {
	for name, value := range settings {
		pairs = append(pairs, name+"="+value)
	}
	return pairs
}

// withJDK names the chosen JDK's own program, since a command's first word is looked up on Boneyard's PATH.
func (s *Submission) withJDK(command []string) []string {
	if s.JDK == "" || len(command) == 0 || !slices.Contains([]string{"java", "javac"}, command[0]) {
		return command
	}
	return append([]string{filepath.Join(s.JDK, "bin", command[0])}, command[1:]...)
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
