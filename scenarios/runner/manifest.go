package runner

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type manifest struct {
	Assignment yamlfile.Located[string]              `yaml:"assignment"`
	Build      yamlfile.Located[[]string]            `yaml:"build"`
	Run        map[string]yamlfile.Located[[]string] `yaml:"run"`
	Console    yamlfile.Located[consoleManifest]     `yaml:"console"`
}

// Terms is what a manifest may name for an assignment.
type Terms struct {
	Roles []string
	// ReplyGroups is empty if there is no console mode. A reply's pattern must have the first.
	ReplyGroups []string
	// Restarts says that servers have a data folder.
	Restarts bool
}

var (
	placeholders = []string{"{id}", "{config}", "{host}", "{port}"}
	// A shell's ${NAME} is not one of ours.
	placeholder = regexp.MustCompile(`(?:^|[^$])(\{\w+\})`)
)

// LoadSubmission reads the manifest in a folder. termsOf is asked for "" if it names no assignment.
func LoadSubmission(dir string, termsOf func(assignment string) (Terms, error)) (*Submission, error) {
	if filepath.Base(dir) == ManifestName {
		dir = filepath.Dir(dir)
	}
	file, err := textfile.Read(filepath.Join(dir, ManifestName))
	if err != nil {
		return nil, err
	}
	return ParseSubmission(file, dir, termsOf)
}

// ParseSubmission is LoadSubmission for a manifest from anywhere.
func ParseSubmission(file *textfile.File, dir string, termsOf func(assignment string) (Terms, error)) (*Submission, error) {
	var m manifest
	problems := yamlfile.Decode(file, &m)
	if problems.Err() != nil {
		return nil, problems
	}
	s := &Submission{Assignment: strings.ToLower(m.Assignment.Value), Build: splitLone(m.Build.Value), Run: map[string][]string{}}
	var err error
	if s.Dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	s.Name = filepath.Base(s.Dir)
	terms, err := termsOf(s.Assignment)
	if err != nil {
		problems.Add(file, m.Assignment.Line, err)
		return nil, problems
	}
	known, allowed := terms.Roles, placeholders
	if terms.Restarts {
		allowed = append(slices.Clone(placeholders), "{data}")
	}
	if m.Console.Line > 0 {
		s.Console = m.Console.Value.compile(file, m.Console.Line, terms.ReplyGroups, &problems)
		known, allowed = append(known, ClientRole), append(slices.Clone(placeholders), "{script}", "{start}")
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
		problems.Add(file, command.Line, checkCommand(role, s.Run[role], allowed))
	}
	for _, role := range known {
		if s.Console != nil && s.Run[role] == nil && problems.Err() == nil {
			problems.Add(file, m.Console.Line, textfile.Hintf("add it under run:", "console mode needs a command for %s", role))
		}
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

func checkCommand(role string, command, allowed []string) error {
	if len(command) == 0 || command[0] == "" {
		return textfile.Hintf(`write a list such as [./server, "{id}", "{config}"]`, "the command for %s is empty", role)
	}
	return checkPlaceholders(strings.Join(command, " "), allowed)
}

func checkPlaceholders(text string, allowed []string) error {
	for _, match := range placeholder.FindAllStringSubmatch(text, -1) {
		if !slices.Contains(allowed, match[1]) {
			return textfile.Unknown("placeholder", match[1], allowed)
		}
	}
	return nil
}
