package reports

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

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
	// sweeps holds the progress of those that are sweeps.
	sweeps map[string]string
	// began is when the first scenario did, and told when the time left was last printed as a line.
	began, told time.Time
	// explained holds the first scenario that failed by each cause.
	explained map[likeness]string

	// mu guards the output, and what was last shown, against ShowLife.
	mu        sync.Mutex
	shown     string
	changedAt time.Time
}

// NewTerminal prepares for a number of scenarios.
func NewTerminal(out io.Writer, total int) *Terminal {
	t := &Terminal{out: out, total: total, sweeps: map[string]string{}, explained: map[likeness]string{}}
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
	if t.began.IsZero() {
		t.began, t.told = time.Now(), time.Now()
	}
	t.print(t.status())
}

// Swept notes how many of a sweep's runs have ended. The total is 0 if it is not known.
func (t *Terminal) Swept(name string, done, total int) {
	t.sweeps[name] = fmt.Sprintf(" (run %d of %d)", done, total)
	if total == 0 {
		t.sweeps[name] = fmt.Sprintf(" (run %d)", done)
	}
	t.print(t.status(), t.progressLines()...)
}

// status names the sweeps first, since the line may be cut.
func (t *Terminal) status() string {
	var sweeps, others []string
	for _, name := range t.running {
		if t.sweeps[name] == "" {
			others = append(others, name)
		} else {
			sweeps = append(sweeps, textfile.Shorten(name, 40)+t.sweeps[name])
		}
	}
	return fmt.Sprintf("[%d/%d%s] %s", t.done, t.total, t.timeLeft(), strings.Join(append(sweeps, others...), " | "))
}

// timeLeft assumes that the rest take as long as those so far, and is "" until that can be told.
func (t *Terminal) timeLeft() string {
	const leastTime, leastDone = 5 * time.Second, 3
	spent := time.Since(t.began)
	if t.began.IsZero() || spent < leastTime || t.done < leastDone || t.done >= t.total {
		return ""
	}
	left := spent * time.Duration(t.total-t.done) / time.Duration(t.done)
	return fmt.Sprintf(", about %v left", left.Round(time.Second))
}

// progressLines gives the status as a line now and then, where there is no status line.
func (t *Terminal) progressLines() []string {
	const pause = 15 * time.Second
	if t.width > 0 || t.began.IsZero() || time.Since(t.told) < pause || t.done >= t.total {
		return nil
	}
	t.told = time.Now()
	return []string{textfile.Shorten(textfile.Printable(t.status()), 160)}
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
	for _, line := range explain(t.withoutRepeatedHint(result)) {
		lines = append(lines, "      "+line)
	}
	t.print(t.status(), append(lines, t.progressLines()...)...)
}

// withoutRepeatedHint points to the first failure of the same cause, in place of its hint.
func (t *Terminal) withoutRepeatedHint(result scenarios.Result) scenarios.Result {
	if result.Verdict != scenarios.Fail || result.Findings == nil {
		return result
	}
	cause := likenessOf(result)
	if t.explained[cause] == "" {
		t.explained[cause] = result.Name
		return result
	}
	result.Findings = slices.Clone(result.Findings)
	if result.Findings[0].Rule == "build" {
		result.Findings[0].Detail = ""
	}
	result.Findings[0].Hint = fmt.Sprintf("%q failed in the same way, above.", t.explained[cause])
	return result
}

// Summary ends the output.
func (t *Terminal) Summary(report *scenarios.Report) {
	verdict := report.Verdict
	if report.Partial && report.Count(scenarios.Fail) > 0 {
		verdict = scenarios.Fail
	}
	lines := append(causeLines(report), "", fmt.Sprintf("%s %s in %.2fs", t.label(verdict), tally(report), report.Seconds))
	for _, line := range gradeLines(report) {
		lines = append(lines, "      "+textfile.Printable(line))
	}
	for _, note := range report.Notes {
		lines = append(lines, textfile.Printable(note))
	}
	lines = append(lines, doubtLines(report)...)
	if report.Sharing != "" {
		lines = append(lines, textfile.Printable(report.SharingNotice()))
	}
	t.print("", append(lines, scoreLine(report))...)
}

// Say prints some lines.
func (t *Terminal) Say(lines ...string) {
	for _, line := range lines {
		t.print("", textfile.Printable(line))
	}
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
	t.mu.Lock()
	defer t.mu.Unlock()
	t.shown = status
	if t.width > 0 || len(lines) > 0 {
		t.changedAt = time.Now()
	}
	t.write(status, lines...)
}

func (t *Terminal) write(status string, lines ...string) {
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

// HasColour says whether the output is a terminal that wants colours.
func (t *Terminal) HasColour() bool {
	return t.colour
}
