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
		newFolder(t, nil).run(0, "explore", "--simulate", "--assignment", a.Name, "--seed", "801", "--runs", "50").says("No failure in 50 runs")
	}
}

func TestOneSeedGivesOneTrace(t *testing.T) {
	f := newFolder(t, nil)
	for trace, seed := range map[string]string{"a": "7", "b": "7", "c": "70"} {
		f.run(0, "explore", "--simulate", "--runs", "12", "--seed", seed, "--trace", trace)
	}
	if a := f.read("a"); !strings.Contains(a, "Tentative") || a != f.read("b") || a == f.read("c") {
		t.Errorf("the traces have %d, %d and %d bytes", len(a), len(f.read("b")), len(f.read("c")))
	}
}

func folderWithMutant(t *testing.T, name string) folder {
	f := newFolder(t, nil)
	build := exec.Command("go", "run", "-race=false", "./system/mutants", f.dir, name)
	build.Dir = runnertest.Root(t)
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatal(err, string(output))
	}
	return f
}

const twoPhases = "Feature: F\nScenario: S\nGiven 3 participants\nWhen in slot 1 client A starts two-phase commit\nThen no rule is broken\n"

func TestASystematicSearchFindsAnOrderThatFailsAgain(t *testing.T) {
	t.Parallel()
	// The first order has the veto of P2 before the vote of P3, and only the other one fails.
	f := folderWithMutant(t, "majority-commits")
	f.write("f.feature", strings.Replace(twoPhases, "commit\n", "commit, vetoed by P2\n", 1))
	f.run(exitFail, "explore", "--submission", "majority-commits", "--systematic", "f.feature").says("fails after", "messages pass one at a time", "come last")
	const found = "boneyard-report/found-by-a-systematic-search.feature"
	f.run(exitFail, "test", found, "--submission", "majority-commits")
	f.run(0, "test", found, "--assignment", "commit")
}

func TestASystematicSearchSaysWhatItHasCovered(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": twoPhases})
	f.run(0, "explore", "--assignment", "commit", "--systematic", "f.feature", "--bound", "1").says("No failure in 5 orders", "That is every order")
	f.run(0, "explore", "--assignment", "commit", "--systematic", "--runs", "2").says("raise --runs or --time")
	f.run(exitBadInput, "explore", "f.feature").complains("add --systematic")
	for _, a := range catalog.All() {
		f.run(0, "explore", "--assignment", a.Name, "--systematic", "--runs", "1")
	}
}

func TestExploreShrinksABugToAFeatureThatFailsAgain(t *testing.T) {
	runnertest.Long(t)
	f := folderWithMutant(t, "zero-on-refusal")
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
