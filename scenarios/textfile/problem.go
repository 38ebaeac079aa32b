package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// maxProblems bounds the errors and the warnings kept, each. A file with more is the wrong file.
const maxProblems = 100

// Problem is a diagnostic about a place in a file.
type Problem struct {
	File string
	// Line is 0 for a problem of the whole file.
	Line int
	// Text is the line itself.
	Text    string
	Cause   string
	Hint    string
	Warning bool
}

// Hintf returns an error whose hint Problems.Add shows on a line of its own.
func Hintf(hint, format string, args ...any) error {
	return Problem{Cause: fmt.Sprintf(format, args...), Hint: hint}
}

// Error gives "file:line: cause", then the line and the hint, all safe to print on a terminal.
func (p Problem) Error() string {
	var b strings.Builder
	if p.File != "" {
		b.WriteString(Printable(p.File))
		if p.Line > 0 {
			fmt.Fprintf(&b, ":%d", p.Line)
		}
		b.WriteString(": ")
	}
	if p.Warning {
		b.WriteString("warning: ")
	}
	b.WriteString(Printable(Shorten(p.Cause, 400)))
	if p.Text != "" {
		b.WriteString("\n    " + Printable(Shorten(p.Text, 160)))
	}
	if p.Hint != "" {
		b.WriteString("\n    hint: " + Printable(Shorten(p.Hint, 2000)))
	}
	return b.String()
}

// Problems is a list of diagnostics, and an error when Err says so.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Err returns the list as an error if it holds more than warnings, and otherwise nil.
func (ps Problems) Err() error {
	if slices.ContainsFunc(ps, func(p Problem) bool { return !p.Warning }) {
		return ps
	}
	return nil
}

// Add records an error at a line of a file. Problems that know their own file keep their place.
func (ps *Problems) Add(file *File, line int, err error) {
	ps.add(file, line, err, false)
}

// Warn is Add for what can be read all the same.
func (ps *Problems) Warn(file *File, line int, err error) {
	ps.add(file, line, err, true)
}

// Full says whether so many errors are listed that a reader may as well stop.
func (ps Problems) Full() bool {
	return ps.count(false) > maxProblems
}

// Errors counts the problems that are more than warnings.
func (ps Problems) Errors() int {
	return ps.count(false)
}

// Sort puts the problems in the order of their lines, file by file.
func (ps Problems) Sort() {
	slices.SortStableFunc(ps, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
}

func (ps Problems) count(warnings bool) int {
	count := 0
	for _, p := range ps {
		if p.Warning == warnings {
			count++
		}
	}
	return count
}

func (ps *Problems) add(file *File, line int, err error, warning bool) {
	var list Problems
	if err == nil {
		return
	} else if !errors.As(err, &list) {
		single := Problem{Cause: err.Error()}
		errors.As(err, &single)
		list = Problems{single}
	}
	for _, p := range list {
		p.Warning = p.Warning || warning
		count := ps.count(p.Warning)
		if count > maxProblems {
			continue
		}
		if p.File == "" {
			p.File, p.Line, p.Text = file.Name, line, file.Line(line)
		}
		if count == maxProblems {
			p = Problem{File: p.File, Line: p.Line, Warning: p.Warning, Cause: "too many problems; the rest are not listed"}
		}
		if !slices.Contains(*ps, p) {
			*ps = append(*ps, p)
		}
	}
}
