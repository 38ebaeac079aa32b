package runner

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/internal/yamlfile"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// MaxManifestBytes is some twenty times what the longest draft takes.
const MaxManifestBytes = 64 << 10

type manifest struct {
	Assignment yamlfile.Located[string]              `yaml:"assignment"`
	Fetch      yamlfile.Located[[]string]            `yaml:"fetch"`
	Build      yamlfile.Located[[]string]            `yaml:"build"`
	Run        map[string]yamlfile.Located[[]string] `yaml:"run"`
	Console    yamlfile.Located[consoleManifest]     `yaml:"console"`
	Launcher   yamlfile.Located[[]string]            `yaml:"launcher"`
	Calls      calls.Given                           `yaml:"calls"`
	Ports      map[string]yamlfile.Located[int]      `yaml:"ports"`
	Java       yamlfile.Located[int]                 `yaml:"java"`
}

// Terms is what a manifest may name for an assignment.
type Terms struct {
	Roles []string
	// ReplyGroups is empty if there is no console mode. Some pattern must have the first.
	ReplyGroups []string
	// Restarts says that servers have a data folder.
	Restarts bool
	// Placeholders, if set, replaces those of the built-in assignments.
	Placeholders []string
	// Lent lists the roles that a built-in reference can play.
	Lent []string
	// Operations are those that a submission's own .proto may have.
	Operations []calls.Operation
}

// isCourses says that the Operations are the methods of a course's own .proto, and not those of console mode.
func (t Terms) isCourses() bool {
	return len(t.Operations) > 0 && t.Operations[0].Original != nil
}

var (
	placeholders = []string{"{id}", "{config}", "{host}", "{port}"}
	// A shell's ${NAME} is not one of ours.
	placeholder = lazy.MustCompile(`(?:^|[^$])(\{\w+\})`)
)

// LoadSubmission reads a manifest, or the one in a folder. termsOf is asked for "" if it names no assignment.
func LoadSubmission(path string, termsOf func(assignment string) (Terms, error)) (*Submission, error) {
	dir, name := path, cmp.Or(ManifestIn(path), ManifestName)
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() && IsManifest(info.Name()) {
		dir, name = filepath.Dir(path), info.Name()
	}
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	anchor, _ := filepath.EvalSymlinks(absolute)
	home := tree.At(cmp.Or(anchor, absolute))
	shown := filepath.Join(dir, name)
	data, err := home.Join(name).Head(MaxManifestBytes + 1)
	if err != nil {
		return nil, textfile.Unreadable(shown, err)
	}
	file, err := textfile.DecodeUpTo(shown, data, MaxManifestBytes)
	if err != nil {
		return nil, err
	}
	s, err := ParseSubmission(file, home, termsOf)
	if s != nil {
		s.Name = filepath.Base(absolute)
	}
	return s, err
}

// LoadWithManifest is LoadSubmission with the path of a manifest that takes the place of the folder's own, or "".
func LoadWithManifest(dir, manifest string, termsOf func(assignment string) (Terms, error)) (*Submission, error) {
	if manifest == "" {
		return LoadSubmission(dir, termsOf)
	}
	file, err := textfile.ReadUpTo(manifest, MaxManifestBytes)
	if err != nil {
		return nil, err
	}
	absolute, _ := filepath.Abs(dir)
	anchor, err := filepath.EvalSymlinks(absolute)
	if err != nil || !tree.At(anchor).IsFolder() {
		return nil, textfile.Hintf("check --submission", "%s is not a folder", dir)
	}
	return ParseSubmission(file, tree.At(anchor), termsOf)
}

// ManifestIn gives the name of a folder's manifest, or "". It forgives a name such as submission.yml.
func ManifestIn(dir string) string {
	children, _ := tree.At(dir).List()
	var names []string
	for _, child := range children {
		names = append(names, child.Name())
	}
	return append(Manifests(names), "")[0]
}

// ParseSubmission is LoadSubmission for a manifest from anywhere.
func ParseSubmission(file *textfile.File, dir tree.Path, termsOf func(assignment string) (Terms, error)) (*Submission, error) {
	var m manifest
	problems := yamlfile.Decode(file, &m)
	if problems.Err() != nil {
		return nil, problems
	}
	s := &Submission{Name: dir.Base(), Dir: dir, Manifest: file, Assignment: strings.ToLower(m.Assignment.Value), Run: map[string][]string{}}
	s.Fetch, s.Build = splitLone(m.Fetch.Value), splitLone(m.Build.Value)
	terms, err := termsOf(s.Assignment)
	if err != nil {
		problems.Add(file, m.Assignment.Line, err)
		return nil, problems
	}
	if len(m.Run) == 0 && m.Launcher.Line == 0 {
		problems.Add(file, 1, textfile.Hintf("add run: with a command for "+textfile.List(terms.Roles, "and"), "no role has a command"))
	}
	s.Java = m.Java.Value
	if s.Java > 0 {
		s.JDK = toolchain.FindJDK(s.Java)
	}
	s.Ports = m.compilePorts(file, terms, &problems)
	consoleLine := cmp.Or(m.Console.Line, m.Launcher.Line)
	if !terms.isCourses() {
		consoleLine = cmp.Or(consoleLine, len(m.Calls))
	}
	if consoleLine == 0 {
		s.Calls = m.Calls
		m.Calls.Check(file, terms.Operations, &problems)
		s.Run = compileCommands(file, m.Run, terms.Roles, terms.placeholders(), &problems)
		return s, problems.Err()
	}
	s.Console = m.compileConsole(file, consoleLine, terms, &problems)
	if s.Console != nil {
		s.Run = s.Console.Starts[0].Run
	}
	return s, problems.Err()
}

func (m manifest) compilePorts(file *textfile.File, terms Terms, problems *textfile.Problems) map[string]int {
	ports := map[string]int{}
	for role, port := range m.Ports {
		ports[strings.ToLower(role)] = port.Value
		switch {
		case !terms.isCourses():
			problems.Add(file, port.Line, textfile.Hintf("leave it out, and listen on {port}", "ports: is only for an assignment in YAML"))
		case !slices.Contains(terms.Roles, strings.ToLower(role)):
			problems.Add(file, port.Line, textfile.Unknown("role", role, terms.Roles))
		default:
			problems.Add(file, port.Line, hosting.CheckPort(port.Value))
		}
	}
	return ports
}

func (t Terms) placeholders() []string {
	switch {
	case t.Placeholders != nil:
		return t.Placeholders
	case t.Restarts:
		return append(slices.Clone(placeholders), "{data}")
	}
	return placeholders
}

func compileCommands(file *textfile.File, given map[string]yamlfile.Located[[]string], roles, allowed []string, problems *textfile.Problems) map[string][]string {
	commands := map[string][]string{}
	for _, role := range slices.Sorted(maps.Keys(given)) {
		command := given[role]
		role = strings.ToLower(role)
		if !slices.Contains(roles, role) {
			problems.Add(file, command.Line, textfile.Unknown("role", role, roles))
		}
		commands[role] = splitLone(command.Value)
		problems.Add(file, command.Line, checkCommand(role, commands[role], allowed))
	}
	return commands
}

func (m manifest) compileConsole(file *textfile.File, line int, terms Terms, problems *textfile.Problems) *Console {
	given := m.Console.Value
	console := given.compile(file, line, terms.ReplyGroups, problems)
	if console == nil {
		return nil
	}
	console.hasPairs = slices.Contains(terms.Roles, "tm")
	console.Calls = m.Calls
	own := yamlfile.Located[startManifest]{Line: line, Value: startManifest{Run: m.Run, Launcher: m.Launcher, WorkDir: given.WorkDir}}
	for _, start := range append([]yamlfile.Located[startManifest]{own}, given.Alternatives...) {
		console.Starts = append(console.Starts, start.Value.compile(file, start.Line, terms.Roles, console.HasPatterns(), problems))
	}
	m.Calls.Check(file, terms.Operations, problems)
	return console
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
		if !slices.Contains(allowed, match[1]) && strings.HasSuffix(match[1], "base_port}") {
			return textfile.Hintf("the assignment's YAML needs the line addresses: base-port", "unknown placeholder %q", match[1])
		}
		if !slices.Contains(allowed, match[1]) {
			return textfile.Unknown("placeholder", match[1], allowed)
		}
	}
	return nil
}
