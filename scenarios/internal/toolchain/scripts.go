package toolchain

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const (
	// maxScripts bounds those that are followed from one to the next.
	maxScripts     = 100
	maxScriptBytes = 64 << 10
)

var givenToShell = lazy.MustCompile(`(?m)(?:^|[\s;&|/])(?:sh|bash|dash|zsh|source|\.)\s+(?:-\w+\s+)*["']?([\w./-]+)`)

// ShellScripts lists the files that some commands run or give to a shell, and those that these give to one.
func ShellScripts(dir tree.Path, commands [][]string) (paths []tree.Path) {
	var texts []string
	add := func(name string) {
		script, err := dir.Join(name).Resolved()
		if err == nil && !slices.Contains(paths, script) && len(paths) < maxScripts {
			paths = append(paths, script)
			texts = append(texts, beginningOf(script))
		}
	}
	for _, command := range commands {
		texts = append(texts, strings.Join(command, " "))
		if len(command) > 0 && strings.HasPrefix(command[0], "./") {
			add(command[0])
		}
	}
	for i := 0; i < len(texts); i++ {
		for _, match := range givenToShell.FindAllStringSubmatch(texts[i], -1) {
			add(match[1])
		}
	}
	return paths
}

func beginningOf(script tree.Path) string {
	data, _ := script.Head(maxScriptBytes)
	if bytes.IndexByte(data, 0) >= 0 {
		return ""
	}
	return string(data)
}

// textOf has a line for each command, and then their scripts.
func textOf(dir tree.Path, commands [][]string) (text string) {
	for _, command := range commands {
		text += strings.Join(command, " ") + "\n"
	}
	for _, script := range ShellScripts(dir, commands) {
		text += beginningOf(script) + "\n"
	}
	return text
}

// Invocations lists the arguments with which some commands, or their scripts, run a program.
func Invocations(dir tree.Path, commands [][]string, program string) (all [][]string) {
	invocation := regexp.MustCompile(`(?m)(?:^|[\s;&|(/"'])` + program + `((?:[ \t]+[^\s;&|)<>#]+)*)(?:[\s;&|)]|$)`)
	for _, match := range invocation.FindAllStringSubmatch(textOf(dir, commands), -1) {
		all = append(all, strings.Fields(match[1]))
	}
	return all
}

// PythonPackages is the folder in a submission into which its requirements are fetched.
const PythonPackages = ".boneyard-python"
