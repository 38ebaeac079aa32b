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
	scenarios.Pass: "32", scenarios.Fail: "31", scenarios.Inconclusive: "33", scenarios.Error: "35", scenarios.NotApplicable: "2",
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
	t.print(t.status())
}

func (t *Terminal) status() string {
	return fmt.Sprintf("[%d/%d] %s", t.done, t.total, strings.Join(t.running, " | "))
}

// Finished shows a result, with its findings.
func (t *Terminal) Finished(result scenarios.Result) {
	if i := slices.Index(t.running, result.Name); i >= 0 {
		t.running = slices.Delete(t.running, i, i+1)
	}
	t.done++
	lines := []string{fmt.Sprintf("%s %s (%.2fs)", t.label(result.Verdict), textfile.Printable(result.Name), result.Seconds)}
	if step := culprit(result); wentWrong(result.Verdict) && step.Line > 0 {
		lines = append(lines, "      "+textfile.Printable(fmt.Sprintf("%s:%d: %s %s", result.File, step.Line, step.Keyword, step.Text)))
	}
	for _, line := range explain(result) {
		lines = append(lines, "      "+line)
	}
	t.print(t.status(), lines...)
}

// Summary ends the output.
func (t *Terminal) Summary(report *scenarios.Report) {
	lines := []string{"", fmt.Sprintf("%s %s in %.2fs", t.label(report.Verdict), tally(report), report.Seconds)}
	for _, line := range gradeLines(report) {
		lines = append(lines, "      "+textfile.Printable(line))
	}
	for _, note := range report.Notes {
		lines = append(lines, textfile.Printable(note))
	}
	if report.Sharing != "" {
		lines = append(lines, textfile.Printable(report.SharingNotice()))
	}
	t.print("", append(lines, scoreLine(report))...)
}

// Close takes the status line away.
func (t *Terminal) Close() {
	t.print("")
}

func (t *Terminal) label(verdict scenarios.Verdict) string {
	label := fmt.Sprintf("%-5s", strings.ToUpper(word(verdict)))
	if t.colour {
		return "\x1b[1;" + colours[verdict] + "m" + label + "\x1b[0m"
	}
	return label
}

// print writes lines, and below them a status line that the next call replaces.
func (t *Terminal) print(status string, lines ...string) {
	var b strings.Builder
	if t.width > 0 {
		b.WriteString(clearLine)
	}
	for _, line := range lines {
		b.WriteString(line + "\n")
	}
	if t.width > 0 {
		b.WriteString(textfile.Shorten(textfile.Printable(status), max(1, t.width-2)))
	}
	_, _ = io.WriteString(t.out, b.String())
}
