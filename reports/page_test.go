package reports

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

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
	dir, boneyard := t.TempDir(), executables.Boneyard(t)
	for name, content := range map[string]string{
		"f.feature": strings.Replace(failover, "BALANCE", balance, 1), "markup": markup + "\n",
		"submission.yaml": fmt.Sprintf(`run: {boney: &node [sh, -c, 'cat markup; exec "$@"', sh, %q, node, --controlled, "{id}", "{config}"], bank: *node}`, boneyard),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	test := exec.Command(boneyard, "test", "f.feature", "--submission", ".", "--out", "out")
	test.Dir = dir
	if output, _ := test.CombinedOutput(); test.ProcessState.ExitCode() > 1 {
		t.Fatalf("%s", output)
	}
	return filepath.Join(dir, "out")
}

func TestAPassingReportInABrowser(t *testing.T) {
	b := newTab(t)
	b.open(judged(t, "55"))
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
	b.do(chromedp.SendKeys(chromedp.CSS("#s0 [name=text]"), "kind: WITHDRAW"))
	b.click("#s0 .listing summary")
	b.await(`text("#s0 .listing td").includes('amount: "25"') && all("#s0 .listing tr").every((row) => row.textContent.includes("WITHDRAW"))`)

	b.click("#s0 .output summary")
	b.await(fmt.Sprintf(`one("#s0 .output dd").innerText.includes(%q) && !one("img") && text("#s0 .name") === "It's <b>replaced</b>"`, markup))
	paper := evaluate[string](b, `getComputedStyle(document.body).backgroundColor`)
	b.click("#theme")
	b.await(fmt.Sprintf(`getComputedStyle(document.body).backgroundColor !== %q`, paper))
}

func TestAFailingReportInABrowser(t *testing.T) {
	b := newTab(t)
	b.open(judged(t, "56"))
	b.await(`onScreen(".failures a") && text(".failures").includes("gave balance 55, but 56 was expected") && text(".failures b") === "expectation"`)
	if got, want := evaluate[string](b, `text(".failures .command")`), `boneyard test f.feature --submission . --name "It's <b>replaced</b>"`; got != want {
		t.Errorf("the command is %s", got)
	}
	b.click(".failures a")
	b.await(`onScreen("#s0 .bar.blamed") && one("#s0 .viewport").scrollLeft > 0`)
	b.await(`text("#s0 .steps .fail").includes("client 7 sees") && text(".expected").includes("56") && text(".seen").includes("55") && one("tr.blamed")`)
	b.hover("#s0 .bar.blamed")
	b.await(`text("#s0 .readout").includes("5 (primary) in slot 2: value 25, balance 55")`)
	b.do(chromedp.Focus(chromedp.CSS("#s0 .viewport")))
	// On a busy machine, servers' messages come between the call and the client's first message.
	for presses := 0; presses < 50 && !evaluate[bool](b, `text("#s0 .readout").startsWith("7 → ") && text("#s0 .readout").includes("25")`); presses++ {
		b.do(chromedp.KeyEvent(kb.ArrowRight))
	}
	b.await(`text("#s0 .readout").startsWith("7 → ") && text("#s0 .readout").includes('amount: "25"') && one("#s0 .arrow.chosen")`)

	b.do(chromedp.EmulateViewport(360, 700))
	b.await(`document.documentElement.scrollWidth <= 360`)
	if printed, err := chromedp.Run(b.ctx, chromedp.PrintToPDF()); err != nil || !bytes.HasPrefix(printed, []byte("%PDF")) {
		t.Errorf("printing: %v", err)
	}
}

func TestForeignTextStaysTextInABrowser(t *testing.T) {
	b, dir := newTab(t), t.TempDir()
	report := busyReport(30)
	run := report.Scenarios[0].Run
	for i := range run.Traffic.Words[1:] {
		if !strings.ContainsAny(run.Traffic.Words[i+1][:1], "0123456789") {
			run.Traffic.Words[i+1] = markup
		}
	}
	run.Operations[0].Text = markup
	report.Scenarios = append(report.Scenarios, hostileReport().Scenarios...)
	if err := Write(dir, report); err != nil {
		t.Fatal(err)
	}
	b.open(dir)
	b.click("#s0 .listing summary")
	b.await(fmt.Sprintf(`text("#s0 .listing td").includes(%q) && text("#s0 svg text").includes("</scr")`, markup))
	b.await(`all("script").length === 1 && !one("img") && document.title !== "run"`)
}

func TestAClassPageInABrowser(t *testing.T) {
	b, dir := newTab(t), t.TempDir()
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
		if err := Write(filepath.Join(dir, scenarios.StaffFolder, g.Folder), &g.Report); err != nil {
			t.Fatal(err)
		}
		class.Submissions = append(class.Submissions, g)
	}
	if err := WriteClass(dir, class); err != nil {
		t.Fatal(err)
	}
	b.open(dir)
	b.await(`text(".unfinished a") === "c" && text(".histogram b") === "1|0|0|0|0|1|0|0|0|1" && text(".hardest b") === "2 of 3|1 of 4" && text(".causes b") === "2 of 4" && !one("img")`)
	b.click("thead th:nth-child(2) button")
	b.await(fmt.Sprintf(`text("tbody th") === %q`, "c|"+markup+"|a|b"))
	b.click("thead th:nth-child(2) button")
	b.await(`text("tbody th").startsWith("b|") && one("[aria-sort=descending]")`)
	b.click("tbody .mark.fail a")
	b.do(chromedp.WaitVisible(chromedp.CSS("#s1 .finding")))
	b.await(`text("h1") === "a" && location.hash === "#s1"`)
}

// busyReport has a run with some messages, an operation for every ten, and a failure near the end.
func busyReport(messages int) *scenarios.Report {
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
	result.KeepTraffic(1)
	report := &scenarios.Report{Scenarios: []scenarios.Result{result}}
	report.Conclude()
	return report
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

func TestAHundredThousandMessagesFitInAPage(t *testing.T) {
	report, dir := busyReport(100_000), t.TempDir()
	if size := pageSize(t, dir, report); size > 10e6 || report.Scenarios[0].Run.Traffic.Cut > 0 {
		t.Errorf("the page has %d bytes, and %d messages are cut", size, report.Scenarios[0].Run.Traffic.Cut)
	}
	newTab(t).workBusyPage(dir)
}

// BenchmarkBusyPage opens a page, waits for the failure to be drawn, and zooms out to the whole run.
func BenchmarkBusyPage(b *testing.B) {
	for _, messages := range []int{1000, 100_000} {
		b.Run(fmt.Sprint(messages), func(b *testing.B) {
			dir, browser := b.TempDir(), newTab(b)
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
