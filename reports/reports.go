// Package reports shows results to people and to CI systems. It knows no assignment, and treats
// whatever an author or a submission wrote as text.
package reports

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The files of an output folder.
const (
	PageFile    = "index.html"
	JUnitFile   = "junit.xml"
	GradesFile  = "grades.csv"
	HistoryFile = "history.jsonl"

	cucumberFile    = "cucumber.json"
	gradescopeFile  = "results.json"
	autolabFile     = "autolab.txt"
	summaryFile     = "summary.md"
	annotationsFile = "annotations.txt"
)

// Write stores a report in a folder. Each file is replaced atomically, report.json last.
func Write(dir string, report *scenarios.Report) error {
	if err := render(dir, report); err != nil {
		return err
	}
	return store(dir, report)
}

func store(dir string, results any) error {
	return textfile.Write(filepath.Join(dir, scenarios.ReportFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(results) })
}

func render(dir string, report *scenarios.Report) error {
	// A staff report lies two folders below the class's page.
	isInClass := filepath.Base(filepath.Dir(dir)) == scenarios.StaffFolder
	page := func(w io.Writer, report *scenarios.Report) error { return writePage(w, report, isInClass) }
	var files errgroup.Group
	for _, file := range []struct {
		name  string
		write func(io.Writer, *scenarios.Report) error
	}{
		{PageFile, page}, {JUnitFile, writeJUnit}, {cucumberFile, writeCucumber}, {gradescopeFile, WriteGradescope},
		{autolabFile, writeAutolab}, {summaryFile, writeMarkdown}, {annotationsFile, writeAnnotations},
	} {
		files.Go(func() error {
			return update(filepath.Join(dir, file.name), func(w io.Writer) error { return file.write(w, report) })
		})
	}
	for _, result := range report.Scenarios {
		found := result.Found
		// A stored report may come from anywhere.
		if found != nil && filepath.Base(found.File) == found.File && strings.HasSuffix(found.File, ".feature") {
			files.Go(func() error { return textfile.WriteString(filepath.Join(dir, found.File), found.Text) })
		}
	}
	return files.Wait()
}

// update leaves a file alone that is right already, since resuming a large class would wait for the disk at each.
func update(path string, write func(io.Writer) error) error {
	var content strings.Builder
	err := write(&content)
	stored, missing := os.ReadFile(path)
	if err != nil || missing == nil && string(stored) == content.String() {
		return err
	}
	return textfile.WriteString(path, content.String())
}

func points(value float64) string {
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// earned has no zero for a scenario that was not judged.
func earned(result scenarios.Result) string {
	if result.Verdict == scenarios.Error || result.Verdict == scenarios.Inconclusive {
		return "?"
	}
	return points(result.Score)
}

// tally gives "31 passed, 2 failed", and the other verdicts where there are any.
func tally(report *scenarios.Report) string {
	text := fmt.Sprintf("%d passed, %d failed", report.Count(scenarios.Pass), report.Count(scenarios.Fail))
	if n := report.Count(scenarios.Inconclusive); n > 0 {
		text += fmt.Sprintf(", %d inconclusive", n)
	}
	errors := report.Count(scenarios.Error)
	if report.Partial {
		errors--
	}
	if errors > 0 {
		text += ", " + textfile.Count(errors, "error")
	}
	if n := report.Count(scenarios.NotApplicable); n > 0 {
		text += fmt.Sprintf(", %d not applicable", n)
	}
	seconds := 0
	for _, result := range report.Scenarios {
		if result.SecondRun {
			seconds++
		}
	}
	var remarks []string
	if slices.ContainsFunc(report.Scenarios, func(r scenarios.Result) bool { return r.Hidden && r.Steps == nil }) {
		remarks = append(remarks, "all hidden scenarios count as one")
	}
	if seconds > 0 {
		remarks = append(remarks, fmt.Sprintf("%d took a second run", seconds))
	}
	if remarks != nil {
		text += " (" + strings.Join(remarks, "; ") + ")"
	}
	return text
}

// scoreText has no figure for an incomplete report, which somebody would take for its grade.
func scoreText(report scenarios.Report) string {
	if report.Incomplete {
		return "no score"
	}
	return points(report.Score) + " of " + points(report.MaxScore)
}

func scoreLine(report *scenarios.Report) string {
	switch {
	case report.Held != "" && report.Incomplete:
		return "No score (incomplete: it is held for staff to review)"
	case report.Sum != nil && report.Incomplete:
		return "No score (incomplete: staff have not finished this grade)"
	case report.Partial:
		return "No score (the report is partial: not every scenario was run)"
	case report.Incomplete:
		return "No score (incomplete: not every scenario could be judged)"
	case report.Reference:
		return "Score: " + scoreText(*report) + " (of the reference; no submission was tested)"
	case report.Override != nil:
		return "Score: " + scoreText(*report) + " (set by staff)"
	}
	return "Score: " + scoreText(*report)
}

// gradeLines says how a rubric came to the score.
func gradeLines(report *scenarios.Report) (lines []string) {
	if report.Incomplete {
		return nil
	}
	lines = rubricLines(report.Grade)
	if report.Sum != nil {
		lines = append(lines, sumLines(report.Sum.Mark)...)
	}
	return lines
}

func rubricLines(g *scenarios.Grade) (lines []string) {
	if g == nil {
		return nil
	}
	for _, c := range g.Categories {
		line := fmt.Sprintf("%s: %s of %s points", c.Name, points(c.Points), points(c.MaxPoints))
		if c.Weight > 0 && c.MaxPoints > 0 {
			line += ", weight " + points(c.Weight)
		}
		lines = append(lines, line)
	}
	lines = append(lines, fmt.Sprintf("In all: %s of %s points", points(g.Points), points(g.MaxPoints)))
	if g.Checkpoint != nil {
		lines = append(lines, fmt.Sprintf("Final %s, checkpoint %s; the checkpoint counts only where it helps", points(g.Final), points(*g.Checkpoint)))
	}
	return lines
}

func wentWrong(verdict scenarios.Verdict) bool {
	return verdict == scenarios.Fail || verdict == scenarios.Error || verdict == scenarios.Inconclusive
}

func word(verdict scenarios.Verdict) string {
	switch verdict {
	case scenarios.NotApplicable:
		return "n/a"
	case scenarios.Skipped:
		return "not reached"
	default:
		return string(verdict)
	}
}

func reason(result scenarios.Result) string {
	if len(result.Findings) == 0 {
		return ""
	}
	return result.Findings[0].Message
}

// culprit is the step that went wrong, or else one that stands for the scenario.
func culprit(result scenarios.Result) scenarios.StepResult {
	for _, step := range result.Steps {
		if wentWrong(step.Verdict) {
			return step
		}
	}
	return scenarios.StepResult{Line: result.Line, Keyword: "Scenario:", Text: result.Name}
}

// explain gives a result's findings and notes as plain lines that are safe on a terminal.
func explain(result scenarios.Result) []string {
	var lines []string
	for _, finding := range result.Findings {
		lines = append(lines, textfile.Printable(fmt.Sprintf("[%s] %s", finding.Rule, finding.Message)))
		for line := range strings.Lines(finding.Detail) {
			lines = append(lines, "  "+textfile.Printable(strings.TrimRight(line, "\n")))
		}
		if finding.Hint != "" {
			lines = append(lines, "  hint: "+textfile.Printable(finding.Hint))
		}
	}
	if result.Verdict == scenarios.Fail && result.Purpose != "" {
		lines = append(lines, "purpose: "+textfile.Printable(result.Purpose))
	}
	if result.Found != nil && result.Coverage != nil {
		for line := range strings.Lines(result.Found.Text) {
			lines = append(lines, "  "+textfile.Printable(strings.TrimRight(line, "\n")))
		}
	}
	for _, clue := range result.Clues {
		lines = append(lines, "in this run: "+textfile.Printable(clue))
	}
	for _, note := range result.Notes {
		lines = append(lines, "note: "+textfile.Printable(note))
	}
	return lines
}
