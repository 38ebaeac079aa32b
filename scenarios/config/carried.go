package config

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// A config that is printed alone carries its scripts in comments, which the course's own parsers skip.
const (
	carriedHeading = "#: script "
	carriedLine    = "#| "
)

// Carry writes a script as such comments.
func Carry(name, script string) string {
	var b strings.Builder
	b.WriteString(carriedHeading + name + "\n")
	for line := range strings.Lines(script) {
		b.WriteString(carriedLine + line)
	}
	return b.String()
}

// carriedScripts returns them by name, each padded so that its line numbers are the config's.
func carriedScripts(file *textfile.File) map[string]*textfile.File {
	texts := map[string]*strings.Builder{}
	var current *strings.Builder
	number := 0
	for line := range strings.Lines(file.Text) {
		number++
		line = strings.TrimSpace(line)
		mark, rest := firstWord(line)
		if word, name := firstWord(rest); mark+" "+strings.ToLower(word)+" " == carriedHeading && len(texts) < scenarios.MaxClients {
			current = &strings.Builder{}
			texts[name] = current
			current.WriteString(strings.Repeat("\n", number))
		} else if current != nil && mark+" " == carriedLine {
			current.WriteString(rest + "\n")
		} else if current != nil {
			current.WriteString("\n")
		}
	}
	scripts := map[string]*textfile.File{}
	for name, text := range texts {
		if name != "" {
			scripts[name] = &textfile.File{Name: file.Name, Text: text.String()}
		}
	}
	return scripts
}
