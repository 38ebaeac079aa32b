// Package config reads and writes the course's own files: configs of P, S, T, D and F lines, and
// client scripts. What differs between assignments comes from their Dialect.
package config

import (
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// line is a line that says something.
type line struct {
	number int
	text   string
}

func lines(file *textfile.File) iter.Seq[line] {
	return func(yield func(line) bool) {
		number := 0
		for text := range strings.Lines(file.Text) {
			number++
			if text = strings.TrimSpace(withoutComment(text)); text != "" && !yield(line{number, text}) {
				return
			}
		}
	}
}

// withoutComment cuts at a # or // that starts a word and is not between quotes.
func withoutComment(text string) string {
	quoted := false
	for i, r := range text {
		startsWord := i == 0 || strings.ContainsRune(" \t)", rune(text[i-1]))
		if r == '"' {
			quoted = !quoted
		} else if !quoted && startsWord && (r == '#' || strings.HasPrefix(text[i:], "//")) {
			return text[:i]
		}
	}
	return text
}

// firstWord splits off the first word of a line.
func firstWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if end := strings.IndexFunc(text, unicode.IsSpace); end >= 0 {
		return text[:end], strings.TrimSpace(text[end:])
	}
	return text, ""
}

// IsConfig tells a config from a client script, which has no P or F lines.
func IsConfig(file *textfile.File) bool {
	for l := range lines(file) {
		if command, rest := firstWord(l.text); rest != "" && (strings.EqualFold(command, "P") || strings.EqualFold(command, "F")) {
			return true
		}
	}
	return false
}

// Detect finds the assignment whose roles most P lines name.
func Detect(file *textfile.File, known []*assignment.Assignment) (*assignment.Assignment, error) {
	known = slices.DeleteFunc(slices.Clone(known), func(a *assignment.Assignment) bool { return !a.HasConfigs() })
	votes, firstLine := make([]int, len(known)), 0
	for l := range lines(file) {
		command, rest := firstWord(l.text)
		if !strings.EqualFold(command, "P") {
			continue
		}
		if firstLine == 0 {
			firstLine = l.number
		}
		_, rest = firstWord(rest)
		word, _ := firstWord(rest)
		for i, a := range known {
			if _, found := roleOf(a, word); found {
				votes[i]++
			}
		}
	}
	if most := slices.Max(votes); most > 0 {
		return known[slices.Index(votes, most)], nil
	}
	var examples []string
	for _, a := range known {
		examples = append(examples, `"P 1 `+a.Roles[0].Word+` http://localhost:10001" (`+a.Title+")")
	}
	var problems textfile.Problems
	problems.Add(file, max(1, firstLine), textfile.Hintf("a config has lines such as "+textfile.List(examples, "or"),
		"this is not a config: no P line declares a process of a known role"))
	return nil, problems
}

// Parse reads a config. Its clients loop, and have the names of their scripts but no steps; see
// Load. The scenario is nil if the problems are more than warnings.
func Parse(file *textfile.File, a *assignment.Assignment) (*scenarios.Scenario, textfile.Problems) {
	return parse(file, a, nil)
}

// Load is Parse with the clients' scripts.
func Load(file *textfile.File, a *assignment.Assignment, scripts Scripts) (*scenarios.Scenario, textfile.Problems) {
	return parse(file, a, &scripts)
}

func parse(file *textfile.File, a *assignment.Assignment, scripts *Scripts) (*scenarios.Scenario, textfile.Problems) {
	p := &parser{
		file: file, builder: a.NewBuilder(), settings: map[string]line{}, slots: map[int]line{}, clientLines: map[string]int{},
	}
	name := filepath.Base(file.Name)
	if strings.EqualFold(filepath.Ext(name), ".txt") {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	p.builder.Scenario.Name = name
	for l := range lines(file) {
		if p.problems.Add(file, l.number, p.take(l)); p.problems.Full() {
			return nil, p.problems
		}
	}
	p.readSettings()
	p.readSchedule()
	if scripts != nil {
		p.loadScripts(*scripts)
	}
	var s *scenarios.Scenario
	if p.problems.Err() == nil {
		p.builder.Scenario.Checkpoint = len(p.builder.Scenario.Clients) == 0 && a.Checkpoint != nil
		var err error
		if scripts != nil {
			s, err = p.builder.Finish()
		} else {
			s, err = p.builder.FinishSetting()
		}
		p.problems.Add(file, p.firstProcess, err)
	}
	if p.problems.Sort(); p.problems.Err() != nil {
		return nil, p.problems
	}
	return s, p.problems
}
