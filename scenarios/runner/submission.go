package runner

import (
	"context"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ManifestName is the file that describes a submission.
const ManifestName = "submission.yaml"

const buildTime = 10 * time.Minute

// Submission is an implementation to be run.
type Submission struct {
	Name       string
	Assignment string
	// Dir is where its commands run.
	Dir   string
	Build []string
	// Run holds a command for each role, with placeholders such as {id}.
	Run map[string][]string
	// Env holds NAME=value pairs that are added to the servers' environment.
	Env []string
}

// Reference describes the implementation that a boneyard executable carries.
func Reference(executable, assignment string, roles []string) *Submission {
	// Given a PATH, godog runs "go env" as it loads, which would triple the time that a server takes to start.
	s := &Submission{Name: "reference", Assignment: assignment, Run: map[string][]string{}, Env: []string{"PATH="}}
	for _, role := range roles {
		s.Run[role] = []string{executable, "node", "--controlled", "{id}", "{config}"}
	}
	return s
}

type manifest struct {
	Assignment yamlfile.Located[string]              `yaml:"assignment"`
	Build      yamlfile.Located[[]string]            `yaml:"build"`
	Run        map[string]yamlfile.Located[[]string] `yaml:"run"`
}

var (
	placeholders = []string{"{id}", "{config}", "{host}", "{port}"}
	// A shell's ${NAME} is not one of ours.
	placeholder = regexp.MustCompile(`(?:^|[^$])(\{\w+\})`)
)

// LoadSubmission reads the manifest in a folder. The roles function lists an assignment's roles,
// and is asked for "" if the manifest names none.
func LoadSubmission(dir string, roles func(assignment string) ([]string, error)) (*Submission, error) {
	if filepath.Base(dir) == ManifestName {
		dir = filepath.Dir(dir)
	}
	file, err := textfile.Read(filepath.Join(dir, ManifestName))
	if err != nil {
		return nil, err
	}
	var m manifest
	problems := yamlfile.Decode(file, &m)
	if problems.Err() != nil {
		return nil, problems
	}
	s := &Submission{Assignment: strings.ToLower(m.Assignment.Value), Build: splitLone(m.Build.Value), Run: map[string][]string{}}
	if s.Dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	s.Name = filepath.Base(s.Dir)
	known, err := roles(s.Assignment)
	if err != nil {
		problems.Add(file, m.Assignment.Line, err)
		return nil, problems
	}
	if len(m.Run) == 0 {
		problems.Add(file, 1, textfile.Hintf("add run: with a command for "+textfile.List(known, "and"), "no role has a command"))
	}
	for _, role := range slices.Sorted(maps.Keys(m.Run)) {
		command := m.Run[role]
		if role = strings.ToLower(role); !slices.Contains(known, role) {
			problems.Add(file, command.Line, textfile.Unknown("role", role, known))
		}
		s.Run[role] = splitLone(command.Value)
		problems.Add(file, command.Line, checkCommand(role, s.Run[role]))
	}
	return s, problems.Err()
}

// splitLone lets a command without quotes or shell syntax be written as one line.
func splitLone(command []string) []string {
	if len(command) == 1 && !strings.ContainsAny(command[0], `"'&|;<>$*`) {
		return strings.Fields(command[0])
	}
	return command
}

func checkCommand(role string, command []string) error {
	if len(command) == 0 || command[0] == "" {
		return textfile.Hintf(`write a list such as [./server, "{id}", "{config}"]`, "the command for %s is empty", role)
	}
	for _, match := range placeholder.FindAllStringSubmatch(strings.Join(command, " "), -1) {
		if !slices.Contains(placeholders, match[1]) {
			return textfile.Unknown("placeholder", match[1], placeholders)
		}
	}
	return nil
}

// Prepare runs the build command, if there is one. It returns why the submission cannot be run.
func (s *Submission) Prepare(ctx context.Context) []scenarios.Finding {
	if len(s.Build) == 0 {
		return nil
	}
	output := newOutput(func() int { return 0 })
	build, err := process.Start(process.Spec{Command: s.Build, Dir: s.Dir, Env: os.Environ(), Output: output})
	if err != nil {
		return []scenarios.Finding{scenarios.Errorf("harness", "The build could not be started: %v.", err)}
	}
	defer build.Stop()
	var finding scenarios.Finding
	select {
	case <-build.Done():
		if build.Exit().Success {
			return nil
		}
		finding = scenarios.Failf("build", "The build failed: %s.", build.Exit().Text)
	case <-time.After(buildTime):
		finding = scenarios.Failf("build", "The build did not end within %v.", buildTime)
	case <-ctx.Done():
		return []scenarios.Finding{interrupted}
	}
	finding.Detail = describeProcess(s.Build, output)
	return []scenarios.Finding{finding}
}
