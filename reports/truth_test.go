package reports

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

// diesOnRestart is the reference, but for that.
const diesOnRestart = `{assignment: chimera, run: {node: [sh, -c, 'mkdir "$0/started" && exec "$@"', "{data}", %q, node, --controlled, --data, "{data}", "{id}", "{config}"]}}`

const stopped = `Feature: Steps
Scenario: Stopped before slot 3
  Given 3 Chimera nodes
  And the schedule:
    | slot | crashed |
    | 1    |         |
    | 2    | 3       |
    | 3    |         |
  When in slot 1 client 7 deposits 10 at 1
  And in slot 3 client 8 deposits 5 at 2
  Then client 7 sees:
    | balance |
    | 10      |
  And the final balance is 15
`

const wrongInTheMiddle = `Feature: Steps
Scenario: Wrong in the middle
  Given 3 Boney servers
  When in slot 1 client 7 proposes 2 for slot 1
  Then client 7 sees:
    | value |
    | 3     |
  And client 7 sees:
    | value |
    | 2     |
`

const onlyHiddenFails = `Feature: Exam
Background:
  Given 1 Boney server
  When in slot 1 client 7 proposes 4 for slot 1
Scenario: Open
  Then no rule is broken
@hidden
Scenario Outline: Secret <value>
  Then client 7 sees:
    | value   |
    | <value> |
  Examples:
    | value |
    | 5     |
    | 6     |
`

// truthChecks look at real runs for what a student would be misled by.
func truthChecks(t *testing.T) map[string]func(tab) {
	halted := tested(t, map[string]string{"f.feature": stopped, "submission.yaml": fmt.Sprintf(diesOnRestart, executables.Boneyard(t))}, "f.feature")
	steps := tested(t, map[string]string{"f.feature": wrongInTheMiddle}, "f.feature")
	hidden := tested(t, map[string]string{"f.feature": onlyHiddenFails}, "f.feature")
	checks := map[string]func(tab){
		"steps": func(b tab) {
			b.open(steps)
			b.await(`text(".steps .verdict") === "✓ pass|✓ pass|✗ fail|✓ pass"`)
			b.open(halted)
			b.await(`text(".steps .verdict") === "✓ pass|✓ pass|✓ pass|– not reached|✓ pass|– not reached|✗ fail"`)
			b.hover("#s0 .steps")
		},
		"a Boney server's lane": func(b tab) {
			b.open(steps)
			b.hover("#s0 .timeline")
			b.await(`text("#s0 svg text").includes("2 boney") && !text("#s0 svg text, #s0 td").includes("primary")`)
		},
		"only hidden scenarios fail": func(b tab) {
			b.open(hidden)
			b.await(`text("header").includes("1 passed, 1 failed (all hidden scenarios count as one)") && all(".scenario").length === 2`)
			b.await(`all(".failures > li").length === 1 && !text("main").includes("more failed") && !text("body").includes("Secret") && !one("#s1 h4")`)
		},
		"hidden scenarios that were not judged": tab.checkUnjudged,
		"more messages than the limit":          tab.checkCut,
		"a system's shortfalls":                 tab.checkShortfalls,
	}
	if !runnertest.IsCI() {
		return checks
	}
	mutants, root := t.TempDir(), runnertest.Root(t)
	mustRun(t, "go", "run", "-C", root, "./system/mutants", mutants, "no-fence")
	fence := tested(t, nil, "--submission", filepath.Join(mutants, "no-fence"), "--name", "deposed primary's held messages")
	checks["a bug of one message"] = func(b tab) { b.checkOneMessage(fence) }
	checks["a phone"] = func(b tab) { b.checkPhone(fence) }

	skeleton := t.TempDir()
	mustRun(t, executables.Boneyard(t), "init", "python", skeleton)
	// Debian's own interpreter is the one with gRPC.
	mustRun(t, "sed", "-i", "s|python3,|/usr/bin/python3,|", filepath.Join(skeleton, "submission.yaml"))
	untouched := tested(t, nil, "--submission", skeleton, "--name", "first proposal", "--name", "Money is exact from")
	checks["an untouched skeleton"] = func(b tab) {
		b.open(untouched)
		b.await(`onScreen(".failures a") && /^The method Boney.CompareAndSwap is not implemented.\|The method Bank.\w+ is not/.test(text(".failures > li > a"))`)
	}
	return checks
}

func mustRun(t *testing.T, command ...string) {
	if output, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func (b tab) checkOneMessage(dir string) {
	b.open(dir)
	b.await(`all(".clue").length === 1 && text(".clue").includes("held Tentative from 4 to 6. It was sent in slot 1, and arrived in slot 3.")`)
	b.hover(".timeline")
	b.await(`one(".arrow.blamed.held") && text("svg .alarm").includes("✗ Tentative")`)
	b.await(`one(".timeline").run.messages.filter((m) => m.blamed && m.held).map((m) => m.name + m.from.id + m.to.id).join() === "Tentative46"`)
}

func (b tab) checkPhone(dir string) {
	b.must(b.resize(360, 700))
	b.open(dir)
	b.await(`document.documentElement.scrollWidth <= 360 && onScreen(".failures a")`)
	b.hover(".timeline")
	b.await(`one(".arrow.blamed") && all("svg .alarm").every((e) => e.getBoundingClientRect().right <= 360) && text("svg .alarm").includes("balance 40")`)
	b.await(`all("p, li, td, dd, code, summary, svg text").every((e) => parseFloat(getComputedStyle(e).fontSize) >= 11)`)
}

func (b tab) checkCut() {
	const messages, suite = 130_000, 100
	room, report, dir := &scenarios.TrafficRoom{Scenarios: suite}, &scenarios.Report{}, b.TempDir()
	passing := busyResult(1000)
	passing.Findings = nil
	passing.Conclude()
	report.Scenarios = []scenarios.Result{busyResult(messages), passing}
	for i := range report.Scenarios {
		report.Scenarios[i].KeepTraffic(room)
	}
	report.Conclude()
	b.must(Write(dir, report))
	b.open(dir)
	b.await(`text("#s0 .matched") === "100000 messages"`)
	b.click("#s1 > summary")
	b.click("#s1 [data-do=fit]")
	b.await(fmt.Sprintf(`text("#s1 .matched") === "200 messages" && one("#s1 .gap") && text("#s1 svg text").includes(%q)`, "800 messages"))
}

func (b tab) checkShortfalls() {
	dir := b.TempDir()
	report := &scenarios.Report{Scenarios: []scenarios.Result{
		{Name: "Calm", Verdict: scenarios.Pass}, {Name: "Frozen", Verdict: scenarios.Pass, Shortfalls: []scenarios.Shortfall{scenarios.CannotStop}},
	}}
	report.Conclude()
	b.must(Write(dir, report))
	b.open(dir)
	b.click(".doubt summary")
	b.await(`text(".doubt").includes("cannot stop a process") && text(".doubt a") === "Frozen" && onScreen(".doubt a")`)
}

func (b tab) checkUnjudged() {
	dir, report := b.TempDir(), &scenarios.Report{}
	for range 14 {
		result := scenarios.Result{Hidden: true, Steps: []scenarios.StepResult{{}}, Findings: []scenarios.Finding{scenarios.Errorf("scenario", "Wrong.")}}
		result.Conclude()
		report.Scenarios = append(report.Scenarios, result)
	}
	report.Conclude()
	b.must(Write(dir, report))
	b.open(dir)
	b.await(`text("header").includes("0 failed, 14 errors") && text(".failures summary").startsWith("13 more could not be judged")`)
}
