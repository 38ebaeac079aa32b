package reports

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const markup = `</script><img src=x onerror="document.title='run'">`

const failover = `Feature: Failover
Scenario: It's <b>replaced</b>
  Given 3 Boney servers and 3 bank servers
  And the schedule:
    | slot | frozen | suspected |
    | 1    |        |           |
    | 2    | 4      | 4         |
  When in slot 1 these happen at once:
    | client | operation | times |
    | 8      | read      | 20    |
  And in slot 1 client 7 deposits 80
  And in slot 2 client 7 withdraws 25
  Then client 7 sees:
    | balance |
    | 80      |
    | BALANCE |
Scenario: Boney alone
  Given 1 Boney server
  When in slot 1 client 7 proposes 4 for slot 1
  Then no rule is broken
`

// judged has the reference, printing some markup first, expected to end with a balance.
func judged(t *testing.T, balance string) (out string) {
	_, err := exec.LookPath("sh")
	runnertest.Need(t, err == nil, "a shell")
	manifest := `run: {boney: &node [sh, -c, 'cat markup; exec "$@"', sh, %q, node, --controlled, "{id}", "{config}"], bank: *node}`
	return tested(t, map[string]string{
		"f.feature": strings.Replace(failover, "BALANCE", balance, 1), "markup": markup + "\n", "submission.yaml": fmt.Sprintf(manifest, executables.Boneyard(t)),
	}, "f.feature", "--submission", ".")
}

// tested runs boneyard test among some files, and gives the folder of its report.
func tested(t *testing.T, files map[string]string, args ...string) string {
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	test := exec.Command(executables.Boneyard(t), append([]string{"test", "--out", "out"}, args...)...)
	test.Dir = dir
	if output, _ := test.CombinedOutput(); test.ProcessState.ExitCode() > 1 {
		t.Fatalf("%s", output)
	}
	return filepath.Join(dir, "out")
}

func TestThePagesInBrowsers(t *testing.T) {
	passing, failing := judged(t, "55"), judged(t, "56")
	checks := truthChecks(t)
	checks["a passing report"] = func(b tab) { b.checkPassing(passing) }
	checks["a failing report"] = func(b tab) { b.checkFailing(failing) }
	checks["keyboard only"] = func(b tab) { b.checkKeyboard(failing) }
	checks["foreign text stays text"] = tab.checkForeignText
	checks["a class"] = tab.checkClass
	checks["a hundred thousand messages"] = tab.checkBusyPage
	inEachBrowser(t, checks)
}

func (b tab) checkPassing(dir string) {
	b.open(dir)
	b.await(`text(".score").includes("2 of 2") && !one(".failures") && !one("details[open]")`)
	b.click("#s0 > summary")
	b.await(`one("#s0 .bar") && text("#s0 svg text").includes("Tentative") && text("#s0 svg text").includes("★ primary")`)

	b.click("#s0 [data-do=fit]")
	b.await(`one("#s0 .frozen") && one("#s0 .suspected") && one("#s0 .arrow.held") && text("#s0 svg text").includes("healing")`)
	fitted := evaluate[int](b, `one("#s0 .track").offsetWidth`)
	b.click("#s0 [data-do=in]")
	b.await(fmt.Sprint(`one("#s0 .track").offsetWidth > `, fitted))
	b.click("#s0 [data-do=fit]")

	// The contents are known only through the reference's reflection.
	b.typeIn("#s0 [name=text]", "kind: WITHDRAW")
	b.click("#s0 .listing summary")
	b.await(`text("#s0 .listing td").includes('amount: "25"') && all("#s0 .listing tr").every((row) => row.textContent.includes("WITHDRAW"))`)
	b.await(`text("#s0 .matched") === all("#s0 .listing tr").length + " of " + one("#s0 .timeline").run.messages.length + " messages match"`)

	b.click("#s0 .output summary")
	b.await(fmt.Sprintf(`one("#s0 .output dd").innerText.includes(%q) && !one("img") && text("#s0 .name") === "It's <b>replaced</b>"`, markup))
	paper := evaluate[string](b, `getComputedStyle(document.body).backgroundColor`)
	b.click("#theme")
	b.await(fmt.Sprintf(`getComputedStyle(document.body).backgroundColor !== %q`, paper))
}

func (b tab) checkFailing(dir string) {
	b.open(dir)
	b.await(`onScreen(".failures a") && text(".failures").includes("gave balance 55, but 56 was expected") && text(".failures b") === "expectation"`)
	if got, want := evaluate[string](b, `text(".failures .command")`), `boneyard test f.feature --submission . --name "It's <b>replaced</b>"`; got != want {
		b.Errorf("the command is %s", got)
	}
	b.click(".failures a")
	b.await(`onScreen("#s0 .bar.blamed") && one("#s0 .viewport").scrollLeft > 0`)
	b.await(`text("#s0 .steps .fail").includes("client 7 sees") && text(".expected").includes("56") && text(".seen").includes("55") && one("tr.blamed")`)
	b.hover("#s0 .bar.blamed")
	b.await(`text("#s0 .readout").includes("5 (primary) in slot 2: value 25, balance 55")`)
}

func (b tab) checkKeyboard(dir string) {
	b.open(dir)
	b.pressUntil(keyTab, `document.activeElement.matches(".failures .copy")`)
	b.must(b.press(keyEnter))
	b.await(`document.activeElement.textContent === "Copied" && String(getSelection()) === text(".failures .command")`)
	b.await(`one("#s0 .viewport")`)
	b.pressUntil(keyTab, `document.activeElement.matches("#s0 .viewport")`)
	b.pressUntil(keyRight, `text("#s0 .readout").startsWith("7 → ") && text("#s0 .readout").includes('amount: "25"') && one("#s0 .arrow.chosen")`)
}

func (b tab) checkForeignText() {
	dir := b.TempDir()
	report := busyReport(30)
	run := report.Scenarios[0].Run
	for i := range run.Traffic.Words[1:] {
		if !strings.ContainsAny(run.Traffic.Words[i+1][:1], "0123456789") {
			run.Traffic.Words[i+1] = markup
		}
	}
	run.Operations[0].Text = markup
	report.Scenarios = append(report.Scenarios, hostileReport().Scenarios...)
	b.must(Write(dir, report))
	b.open(dir)
	b.click("#s0 .listing summary")
	b.await(fmt.Sprintf(`text("#s0 .listing td").includes(%q) && text("#s0 svg text").includes("</scr")`, markup))
	b.await(`all("script").length === 1 && !one("img") && document.title !== "run"`)
}

func (b tab) checkClass() {
	dir := b.TempDir()
	class := &scenarios.Class{Shard: scenarios.Shard{Index: 1, Count: 1}}
	for i, verdicts := range []string{"pass pass", "pass fail", "fail fail", "pass error"} {
		g := scenarios.Graded{Folder: fmt.Sprint("g", i), Report: scenarios.Report{Submission: []string{"b", "a", markup, "c"}[i]}}
		for j, verdict := range strings.Fields(verdicts) {
			result := scenarios.Result{Name: fmt.Sprint("scenario ", j), MaxScore: 5}
			if verdict != "pass" {
				result.Findings = []scenarios.Finding{{Verdict: scenarios.Verdict(verdict), Message: "Wrong."}}
			}
			result.Conclude()
			g.Scenarios = append(g.Scenarios, result)
		}
		g.Conclude()
		b.must(errors.Join(Write(filepath.Join(dir, scenarios.StaffFolder, g.Folder), &g.Report), Write(filepath.Join(dir, g.Folder), g.ForStudent())))
		class.Submissions = append(class.Submissions, g)
	}
	b.must(WriteClass(dir, class))
	b.open(dir)
	b.await(`text(".unfinished a") === "c" && text(".histogram b") === "1|0|0|0|0|1|0|0|0|1" && text(".hardest b") === "2 of 3|1 of 4" && text(".causes b") === "2 of 4" && !one("img")`)
	b.click("thead th:nth-child(2) button")
	b.await(fmt.Sprintf(`text("tbody th") === %q`, "c|"+markup+"|a|b"))
	b.click("thead th:nth-child(2) button")
	b.await(`text("tbody th").startsWith("b|") && one("[aria-sort=descending]")`)
	b.click("tbody .mark.fail a")
	b.await(`onScreen("#s1 .finding") && text("h1") === "a" && location.hash === "#s1"`)
	const isSorted = `text("tbody th").startsWith("b|a|") && text("tbody th").endsWith("|c") && one("[aria-sort=descending]")`
	evaluate[any](b, `history.back()`)
	b.await(isSorted)
	b.click("tbody .mark.fail a")
	b.click("#class")
	b.await(isSorted)
	b.open(filepath.Join(dir, "g1"))
	b.await(`text("h1") === "a" && !one("#class")`)
	b.open(dir)
	b.click(".hardest a")
	b.await(fmt.Sprintf(`onScreen("#c2") && text("#c2 a") === %q`, "a|"+markup))
}

// busyReport has a run with some messages, an operation for every ten, and a failure near the end.
func busyReport(messages int) *scenarios.Report {
	result := busyResult(messages)
	result.KeepTraffic(&scenarios.TrafficRoom{})
	report := &scenarios.Report{Scenarios: []scenarios.Result{result}}
	report.Conclude()
	return report
}

func busyResult(messages int) scenarios.Result {
	random := rand.New(rand.NewPCG(1, 1))
	h := &scenarios.History{Describe: func(m scenarios.Message) (string, string) {
		return "Tentative", fmt.Sprintf("slot: %d, seq: %d, token: %x", m.Slot, m.Sent, random.Uint64())
	}}
	run := &scenarios.Run{Columns: []string{"balance"}, History: h, Schedule: make(scenarios.Schedule, 12)}
	for id := 1; id <= 6; id++ {
		run.Servers = append(run.Servers, scenarios.Server{ID: fmt.Sprint(id), Role: "bank"})
	}
	now := time.Duration(0)
	for i := range messages {
		if now += time.Duration(1 + random.IntN(200_000)); i*13/messages >= len(h.SlotStarts) {
			h.SlotStarts = append(h.SlotStarts, now)
		}
		from, slot := random.IntN(6), len(h.SlotStarts)
		h.Messages = append(h.Messages, scenarios.Message{
			From: fmt.Sprint(1 + from), To: fmt.Sprint(1 + (from+1+random.IntN(5))%6), Slot: slot, Sent: now, Delivered: now + time.Duration(random.IntN(90_000)),
		})
		if i%10 == 0 {
			h.Operations = append(h.Operations, &scenarios.Operation{
				Origin: scenarios.FromClient, Client: "7", Number: i/10 + 1, Request: scenarios.Request{Text: "deposit 1"}, Call: now, Slot: slot,
				Answers: []scenarios.Answer{{From: "4", At: now + 500_000, Slot: slot, Result: scenarios.Fields{"balance": fmt.Sprint(i / 10)}}},
			})
		}
	}
	result := scenarios.Result{Name: "Busy", MaxScore: 1, Run: run, Findings: []scenarios.Finding{scenarios.Failf("rule", "%s", h.Operations[len(h.Operations)*3/4])}}
	result.Conclude()
	return result
}

func pageSize(t testing.TB, dir string, report *scenarios.Report) int64 {
	if err := Write(dir, report); err != nil {
		t.Fatal(err)
	}
	info, err := os.Stat(filepath.Join(dir, PageFile))
	if err != nil {
		t.Fatal(err)
	}
	return info.Size()
}

func (b tab) workBusyPage(dir string) {
	b.open(dir)
	b.await(`one(".bar.blamed")`)
	b.click("[data-do=fit]")
	b.await(`text(".omitted").includes("Zoom in") && text("svg text").includes("healing")`)
}

func (b tab) checkBusyPage() {
	report, dir := busyReport(100_000), b.TempDir()
	if size := pageSize(b, dir, report); size > 10e6 || report.Scenarios[0].Run.Traffic.Cut > 0 {
		b.Errorf("the page has %d bytes, and %d messages are cut", size, report.Scenarios[0].Run.Traffic.Cut)
	}
	b.workBusyPage(dir)
	c, prints := b.browser.(*chromium)
	if prints {
		printed, err := chromedp.Run(c.ctx, chromedp.PrintToPDF())
		if err != nil || !bytes.HasPrefix(printed, []byte("%PDF")) {
			b.Errorf("printing: %v", err)
		}
	}
}

// BenchmarkBusyPage opens a page, waits for the failure to be drawn, and zooms out to the whole run.
func BenchmarkBusyPage(b *testing.B) {
	for _, messages := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(messages), func(b *testing.B) {
			dir, browser := b.TempDir(), newTab(b, startChromium(b))
			size := pageSize(b, dir, busyReport(messages))
			for b.Loop() {
				browser.workBusyPage(dir)
			}
			b.ReportMetric(float64(size)/1e6, "MB")
		})
	}
}

func TestAChattySuiteThatPassesHasASmallPage(t *testing.T) {
	report := &scenarios.Report{}
	for range 70 {
		result := busyReport(3000).Scenarios[0]
		result.Findings, result.Run.Traffic = nil, nil
		for _, server := range result.Run.Servers {
			process := scenarios.Process{ID: server.ID}
			for i := range 200 {
				process.Output = append(process.Output, scenarios.Line{Slot: i / 20, Text: fmt.Sprint(i, strings.Repeat(`<"`, 20))})
			}
			result.Run.Processes = append(result.Run.Processes, process)
		}
		result.Conclude()
		report.Scenarios = append(report.Scenarios, result)
	}
	dir := t.TempDir()
	if size := pageSize(t, dir, report); size > 1.5e6 {
		t.Errorf("the page has %d bytes before any message", size)
	}
	page, _ := os.ReadFile(filepath.Join(dir, PageFile))
	for _, want := range []string{"<dd>0&lt;", "lines cut here", "199&lt;"} {
		if !bytes.Contains(page, []byte(want)) {
			t.Errorf("the page lacks %q", want)
		}
	}
}
