package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestSimulatedSchedulesShowNoViolation(t *testing.T) {
	for _, a := range catalog.All() {
		newFolder(t, nil).run(0, "explore", "--simulate", "--assignment", a.Name, "--seed", "801", "--runs", "150").says("No failure in 150 runs")
	}
}

func TestAMemberDoesNotHearItsPeersEarlierLife(t *testing.T) {
	newFolder(t, nil).run(0, "explore", "--simulate", "--assignment", "vsync", "--seed", "40782", "--runs", "1").says("No failure")
}

func TestOneSeedGivesOneTrace(t *testing.T) {
	f := newFolder(t, nil)
	for trace, seed := range map[string]string{"a": "7", "b": "7", "c": "70"} {
		f.run(0, "explore", "--simulate", "--runs", "20", "--seed", seed, "--trace", trace)
	}
	if a := f.read("a"); !strings.Contains(a, "Tentative") || a != f.read("b") || a == f.read("c") {
		t.Errorf("the traces have %d, %d and %d bytes", len(a), len(f.read("b")), len(f.read("c")))
	}
}

func TestExploreShrinksABugToAFeatureThatFailsAgain(t *testing.T) {
	f := newFolder(t, nil)
	build := exec.Command("go", "run", "-race=false", "./system/mutants", f.dir, "zero-on-refusal")
	build.Dir = runnertest.Root(t)
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatal(err, string(output))
	}
	f.run(exitFail, "explore", "--submission", "zero-on-refusal", "--seed", "1", "--shrink-time", "10m").says("Shrunk to 1 slot and 2 operations")
	found, _ := filepath.Glob(filepath.Join(f.dir, "boneyard-report", "*.feature"))
	f.run(exitFail, "test", found[0], "--submission", "zero-on-refusal").says("[linearizable]")
	f.run(0, "test", found[0])
}

func TestCheckJudgesARecordedHistory(t *testing.T) {
	const history = `{"client":"8","op":"read","call":30,"return":40,"balance":"80.0","seq":1}
{"client":"7","op":"deposit","amount":"70","call":1,"return":2,"balance":"70","seq":9,"note":{"any":[1]}}

{"client":7,"op":"deposit","amount":10,"call":10,"return":20,"balance":80}
{"client":"9","op":"withdraw","amount":"5","call":25}
`
	for _, c := range []struct {
		old, new string
		status   int
		want     string
	}{
		{"", "", 0, "PASS  h, 4 operations"},
		{"80.0", "75", 0, "PASS"},
		{"80.0", "70", exitFail, `Client 8's "read" (line 1) gave balance 70, after client 7's "deposit 10" (line 4) had returned 80`},
		{`"return":40`, `"return":4`, exitBadInput, "h:1: the operation returns before its call"},
		{`"return":40,`, "", exitBadInput, "h:1: the operation has a result but no return"},
		{`"withdraw"`, `"withdrawal"`, exitBadInput, `h:5: unknown op "withdrawal"`},
		{"25}", "25", exitBadInput, "h:5: unexpected end"},
		{history, "\n", exitBadInput, "h:1: the history has no operation"},
	} {
		o := newFolder(t, map[string]string{"h": strings.Replace(history, c.old, c.new, 1)}).run(c.status, "check", "h")
		contains(t, o.stdout+o.stderr, c.want)
	}
}
