package reports

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const clearLine = "\r\x1b[K"

var colours = map[scenarios.Verdict]string{
	scenarios.Pass: "32", scenarios.Fail: "31", scenarios.Inconclusive: "33", scenarios.Error: "35",
}

// Terminal shows progress and a summary. On a terminal it keeps a status line below the results;
// elsewhere it writes plain lines only. Its methods are called one at a time.
type Terminal struct {
	out io.Writer
	// width is 0 if the output is no terminal.
	width       int
	colour      bool
	done, total int
	running     []string
}

// NewTerminal prepares for a number of scenarios.
func NewTerminal(out io.Writer, total int) *Terminal {
	t := &Terminal{out: out, total: total}
	if file, ok := out.(*os.File); ok && os.Getenv("TERM") != "dumb" && term.IsTerminal(int(file.Fd())) {
		if t.width, _, _ = term.GetSize(int(file.Fd())); t.width <= 0 {
			t.width = 80
		}
		t.colour = os.Getenv("NO_COLOR") == ""
	}
	return t
}

// Started notes a scenario that is running.
func (t *Terminal) Started(name string) {
	t.running = append(t.running, name)
	t.print()
}

// Finished shows a result, with its findings.
func (t *Terminal) Finished(result scenarios.Result) {
	if i := slices.Index(t.running, result.Name); i >= 0 {
		t.running = slices.Delete(t.running, i, i+1)
	}
	t.done++
	lines := []string{fmt.Sprintf("%s %s (%.2fs)", t.label(result.Verdict), textfile.Printable(result.Name), result.Seconds)}
	if result.Verdict != scenarios.Pass && result.Line > 0 {
		lines = append(lines, "      "+textfile.Printable(place(result)))
	}
	for _, line := range explain(result.Findings) {
		lines = append(lines, "      "+line)
	}
	t.print(lines...)
}

// place points at the step that did not pass, or else at the scenario.
func place(result scenarios.Result) string {
	for _, step := range result.Steps {
		if step.Verdict != scenarios.Pass && step.Verdict != scenarios.Skipped {
			return fmt.Sprintf("%s:%d: %s %s", result.File, step.Line, step.Keyword, step.Text)
		}
	}
	return fmt.Sprintf("%s:%d", result.File, result.Line)
}

// Summary ends the output.
func (t *Terminal) Summary(report *scenarios.Report) {
	t.running = nil
	lines := []string{"", fmt.Sprintf("%s %s in %.2fs", t.label(report.Verdict), tally(report), report.Seconds)}
	score := fmt.Sprintf("Score: %s of %s", points(report.Score), points(report.MaxScore))
	if report.Incomplete {
		score += " (incomplete: not every scenario could be judged)"
	}
	t.print(append(lines, score)...)
}

// Close takes the status line away.
func (t *Terminal) Close() {
	t.running = nil
	t.print()
}

func (t *Terminal) label(verdict scenarios.Verdict) string {
	label := fmt.Sprintf("%-5s", strings.ToUpper(string(verdict)))
	if t.colour {
		return "\x1b[1;" + colours[verdict] + "m" + label + "\x1b[0m"
	}
	return label
}

func (t *Terminal) print(lines ...string) {
	var b strings.Builder
	if t.width > 0 {
		b.WriteString(clearLine)
	}
	for _, line := range lines {
		b.WriteString(line + "\n")
	}
	if t.width > 0 && len(t.running) > 0 {
		status := textfile.Printable(fmt.Sprintf("[%d/%d] %s", t.done, t.total, strings.Join(t.running, " | ")))
		b.WriteString(textfile.Shorten(status, max(1, t.width-2)))
	}
	_, _ = io.WriteString(t.out, b.String())
}
