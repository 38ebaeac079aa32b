package toolchain

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

// AnswerFile is where a Shortcut's question leaves its answer, in the submission's folder.
const AnswerFile = ".boneyard-start"

// Shortcut asks a build tool once what it would start, so that no server has to load the tool.
type Shortcut struct {
	// Question runs like a build.
	Question []string
	// Command gives nil if the answer is of no use.
	Command func(answer []byte) []string
}

// ShortcutFor gives nil unless it understands every word of a command.
func ShortcutFor(dir tree.Path, command []string) *Shortcut {
	switch {
	case len(command) < 2:
		return nil
	case filepath.Base(command[0]) == "mvn":
		return mavenShortcut(dir, command)
	case filepath.Base(command[0]) == "dotnet" && command[1] == "run":
		return dotnetShortcut(dir, command)
	}
	return nil
}

// CompilePython gives a command that compiles the Python sources of some commands, or nil if they have none.
func CompilePython(dir tree.Path, commands [][]string) []string {
	const maxSources = 1000
	sources := slices.DeleteFunc(dir.Sources(), func(name string) bool { return filepath.Ext(name) != ".py" })
	if len(sources) == 0 {
		return nil
	}
	python := "python3"
	match := regexp.MustCompile(fmt.Sprintf(commandWord, `python[\d.]*`)).FindStringSubmatch(textOf(dir, commands))
	if match != nil {
		python = match[1]
	}
	return append([]string{python, "-I", "-m", "compileall", "-qq", "--"}, sources[:min(len(sources), maxSources)]...)
}
