// Package reports shows results to people and to CI systems. It knows no assignment, and treats
// whatever an author or a submission wrote as text.
package reports

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The files of an output folder.
const (
	PageFile    = "index.html"
	JUnitFile   = "junit.xml"
	JSONFile    = "report.json"
	HistoryFile = "history.jsonl"
)

// Write stores a report in a folder. Each file is replaced atomically, report.json last.
func Write(dir string, report *scenarios.Report) error {
	for _, file := range []struct {
		name  string
		write func(io.Writer, *scenarios.Report) error
	}{{PageFile, writePage}, {JUnitFile, writeJUnit}, {JSONFile, writeJSON}} {
		if err := textfile.Write(filepath.Join(dir, file.name), func(w io.Writer) error { return file.write(w, report) }); err != nil {
			return err
		}
	}
	return nil
}

func writeJSON(w io.Writer, report *scenarios.Report) error {
	return json.NewEncoder(w).Encode(report)
}

func points(value float64) string {
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// tally gives "31 passed, 2 failed", and the other verdicts where there are any.
func tally(report *scenarios.Report) string {
	text := fmt.Sprintf("%d passed, %d failed", report.Count(scenarios.Pass), report.Count(scenarios.Fail))
	if n := report.Count(scenarios.Inconclusive); n > 0 {
		text += fmt.Sprintf(", %d inconclusive", n)
	}
	if n := report.Count(scenarios.Error); n > 0 {
		text += ", " + textfile.Count(n, "error")
	}
	return text
}

// explain gives findings as plain lines that are safe on a terminal.
func explain(findings []scenarios.Finding) []string {
	var lines []string
	for _, finding := range findings {
		lines = append(lines, textfile.Printable(fmt.Sprintf("[%s] %s", finding.Rule, finding.Message)))
		for line := range strings.Lines(finding.Detail) {
			lines = append(lines, "  "+textfile.Printable(strings.TrimRight(line, "\n")))
		}
		if finding.Hint != "" {
			lines = append(lines, "  hint: "+textfile.Printable(finding.Hint))
		}
	}
	return lines
}
