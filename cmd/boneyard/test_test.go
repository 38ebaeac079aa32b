package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

const failover = `Feature: Failover
  @points:3
  Scenario: The primary freezes
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 4      | 4         |
    When in slot 1 client 7 deposits 80
    And in slot 2 client 7 withdraws 25
    Then client 7 sees:
      | slot | operation   | value | balance |
      | 1    | deposit 80  |       | 80      |
      | 2    | withdraw 25 | 25    | 55      |
    And the primary of slot 2 is 5
`

func TestAPassingFeatureGetsItsPointsAndAReport(t *testing.T) {
	f := newFolder(t, map[string]string{"exam/f.feature": failover})
	f.run(0, "test", "exam", "exam/f.feature").says("PASS  The primary freezes", "Score: 3 of 3", "Report: boneyard-report/index.html")
	contains(t, f.read("boneyard-report/index.html"), "frozen, suspected", "withdraw 25")
	contains(t, f.read("boneyard-report/junit.xml"), `tests="1" failures="0"`)
}

func TestAWrongExpectedBalanceFailsWithADiff(t *testing.T) {
	f := newFolder(t, map[string]string{"f.feature": strings.Replace(failover, "| 55 ", "| 60 ", 1)})
	f.run(exitFail, "test", "f.feature").says("f.feature:11: Then client 7 sees:", "gave balance 55, but 60 was expected",
		"- | 2 | withdraw 25 | 2    | 25    | 60      |", "+ | 2 | withdraw 25 | 2    | 25    | 55      |", "Score: 0 of 3")
	if steps := f.report().Scenarios[0].Steps; steps[4].Verdict != scenarios.Fail || steps[5].Verdict != scenarios.Pass {
		t.Errorf("steps: %+v", steps)
	}
}

func TestAnUndefinedStepIsAnErrorAndTheOtherScenariosStillRun(t *testing.T) {
	f := newFolder(t, map[string]string{"a.feature": failover + "    And the primry of slot 1 is 4\n", "b.feature": failover})
	o := f.run(exitIncomplete, "test", ".")
	o.complains("a.feature:16: undefined step", "the nearest sentence is: the primary of slot")
	o.says("1 passed, 0 failed, 1 error", "No score (incomplete")
}

func TestWhatRunsNothingIsBadInput(t *testing.T) {
	f := newFolder(t, map[string]string{"empty/readme": "", "e.feature": "", "n.feature": "Feature: Nothing"})
	for want, args := range map[string][]string{
		"no scenario matches": {"--tags", "@typo"}, "in its name": {"--name", "typo"}, "has no .feature file": {"empty"},
		"has no feature": {"e.feature"}, "has no scenario": {"n.feature"}, "cannot read it": {"gone.feature"},
		`did you mean "boneybank"`: {"--assignment", "bonybank"}, "submission.yaml: cannot read it": {"--submission", "empty"},
	} {
		f.run(exitBadInput, append([]string{"test"}, args...)...).complains(want)
	}
}

func TestAMisbehavingSubmissionFailsWithItsCause(t *testing.T) {
	bad := executables.Build(t, "./internal/badbank")
	badBank := func(fault string) string { return fmt.Sprintf(`[%q, %s, "{port}"]`, bad, fault) }
	// Nothing is due from the bank in slot 1, so that a run reaches the bank's fault.
	const quiet = `Feature: F
  Scenario: S
    Given 1 Boney server and 1 bank server
    And freezes are announced but not enforced
    And the schedule:
      | slot | frozen |
      | 1    | 1, 2   |
      | 2    | 1      |
    When in slot 1 client 7 deposits 5
    Then client 7 sees:
      | slot |
      | 1    |
`
	for name, c := range map[string]struct {
		bank, build string
		want        []string
	}{
		"missing":    {bank: "[./nothing]", want: []string{"Server 2 (bank) could not be started: ./nothing does not exist"}},
		"no run bit": {bank: "[./bank.sh]", want: []string{"run chmod +x"}},
		"exits":      {bank: "[sh, bank.sh]", want: []string{"Server 2 (bank) ended before it was ready: exit status 3", "command: sh bank.sh", "no config"}},
		"deaf":       {bank: "[cat]", want: []string{"did not listen on 127.0.0.1:"}},
		"no control": {bank: badBank("no-control"), want: []string{"[start]", "does not implement the method Control.Status"}},
		"hangs":      {bank: badBank("hangs"), want: []string{"did not answer Control.BeginSlot"}},
		"dies":       {bank: badBank("dies"), want: []string{"Server 2 (bank) ended in slot 2: exit status 7", "index out of range"}},
		"talks":      {bank: badBank("talks"), want: []string{"Server 2 answered a call from 7 while it was frozen in slot 1", "[lease]", "[majority]"}},
		"no answer":  {bank: badBank("throws"), want: []string{"[due] The method Bank.ReadBalance is not implemented", "No bank server got an answer to compareAndSwap", "feeling fine"}},
		"no build":   {bank: "[cat]", build: "[sh, bank.sh]", want: []string{"The build failed: exit status 3", "no config"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{"f.feature": quiet, "bank.sh": "echo no config; exit 3", "submission.yaml": fmt.Sprintf(
				"build: %s\nrun:\n  boney: [%q, node, --controlled, '{id}', '{config}']\n  bank: %s", c.build, executables.Boneyard(t), c.bank)})
			f.run(exitFail, "test", "f.feature", "--submission", ".", "--patience", "3s").says(c.want...)
		})
	}
}

func TestAnAnswerThatIsDueAndMissingFails(t *testing.T) {
	f := newFolder(t, map[string]string{
		"f.feature":       "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken",
		"submission.yaml": fmt.Sprintf("run:\n  boney: [%q, talks, '{port}']", executables.Build(t, "./internal/badbank")),
	})
	f.run(exitFail, "test", "f.feature", "--submission", ".", "--patience", "2s").says(
		`No answer came to client 7's "compareAndSwap(1, 4)"`, "server 1 ended the call with Unimplemented")
}
