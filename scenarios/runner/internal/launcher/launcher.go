// Package launcher learns from a submission's own launcher how its processes are started. The
// launcher really runs, and each child is stopped as it starts.
package launcher

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

// maxChildren is far more than a config can list.
const maxChildren = 2000

// Child is a process that the launcher asked for.
type Child struct {
	Command []string
	Dir     string
	// Env holds the variables that the launcher has set for it.
	Env []string
}

// Member is a process of the config.
type Member struct {
	ID, Role string
	Port     int
}

// Trial follows one run of a launcher.
type Trial struct {
	// Folder has the launcher's copy of the submission, and Tools the stand-ins.
	Folder *intercept.WindowsFolder
	Tools  string
	// Command and Env are the launcher's own.
	Command, Env []string
	Members      []Member

	mu       sync.Mutex
	children []Child
	// started is set once the launcher itself has, after whatever confines it.
	started bool
	// typedIn is the folder to which lines that are typed into cmd.exe have moved.
	typedIn string
}

var (
	interpreter = lazy.MustCompile(`^(dotnet|mono|java|node|ruby|perl|py|python[\d.]*|(ba|da|z)?sh)(\.exe)?$`)
	systemTool  = lazy.MustCompile(`^(/usr)?(/local)?/s?bin/`)
	smallNumber = lazy.MustCompile(`^\d{1,5}$`)
)

// Children lists those that were seen so far.
func (t *Trial) Children() []Child {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.children)
}

// Handle is an intercept.Handler.
func (t *Trial) Handle(call intercept.Call) (stop bool) {
	t.Folder.Mend(call.Dir, call.Path)
	if call.Program == nil {
		return false
	}
	dir := call.Dir()
	program := t.Folder.Resolve(dir, call.Path)
	arguments, environment := call.Program()
	if !t.Folder.IsFile(program) || len(arguments) == 0 {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.started || slices.Equal(arguments, t.Command) {
		t.started = t.started || slices.Equal(arguments, t.Command)
		return false
	}
	child := Child{Command: append([]string{program}, arguments[1:]...), Dir: dir, Env: t.newVariables(environment)}
	if filepath.Dir(program) == t.Tools {
		return t.handleTool(filepath.Base(program), child)
	}
	return !t.isHelper(child.Command) && t.add(child)
}

func (t *Trial) handleTool(name string, child Child) (stop bool) {
	if !slices.Contains(windowsShells, name) {
		child.Command[0] = onLinux(name)
		return interpreter.MatchString(name) && t.add(child)
	}
	words := t.withoutTitle(child.Dir, append([]string{name}, child.Command[1:]...))[1:]
	isTyped := len(child.Command) == 3 && child.Command[1] == typedMark
	if isTyped {
		words = splitLine(child.Command[2])
		child.Dir = cmp.Or(t.typedIn, child.Dir)
	}
	end := t.followLine(words, child, 0)
	if isTyped {
		t.typedIn = end
	}
	return false
}

// isHelper holds for the system's own tools, and for a shell that is given a line and no script.
func (t *Trial) isHelper(command []string) bool {
	name := filepath.Base(command[0])
	if strings.HasSuffix(name, "sh") && interpreter.MatchString(name) {
		return len(command) < 2 || strings.HasPrefix(command[1], "-")
	}
	return systemTool.MatchString(command[0]) && !interpreter.MatchString(name)
}

// add keeps a child, unless nothing that it is given tells one process from another. Such a
// program is a further step of the launcher itself.
func (t *Trial) add(child Child) bool {
	child.Command = Direct(t.Folder, child.Dir, child.Command)
	tells := func(word string) bool { return smallNumber.MatchString(word) || t.named(word) != nil }
	if !slices.ContainsFunc(child.words(), tells) || len(t.children) == maxChildren {
		return false
	}
	t.children = append(t.children, child)
	return true
}

// newVariables leaves out those that shells set by themselves.
func (t *Trial) newVariables(environment []string) []string {
	return slices.DeleteFunc(environment, func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return slices.Contains(t.Env, pair) || slices.Contains([]string{"PWD", "OLDPWD", "SHLVL", "_", "TMPDIR", "PATH"}, name)
	})
}
