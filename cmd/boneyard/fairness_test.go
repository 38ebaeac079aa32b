package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const oneProposal = "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken"

func TestAMissedAnswerCountsOnlyIfItComesAgain(t *testing.T) {
	runnertest.Long(t)
	f := newFolder(t, map[string]string{
		"f.feature":       oneProposal,
		"submission.yaml": "run: {boney: [sh, server.sh, '{id}', '{config}', '{port}']}",
		"server.sh": fmt.Sprintf("mkdir calm || { mkdir first && exec %q mute $3; }\nexec %q node --controlled $1 $2",
			executables.Build(t, "./internal/badbank"), executables.Boneyard(t)),
	})
	f.run(0, "test", "f.feature", "--submission", ".", "--patience", "1s").says("(1 took a second run)", "The first does not count", "[due] No answer came")
	contains(t, f.read("boneyard-report/index.html"), "This verdict took a second run")
	if !f.report().Scenarios[0].SecondRun {
		t.Error("report.json does not say so")
	}
	f.write("server.sh", fmt.Sprintf("echo >>starts; exec %q mute $3", executables.Build(t, "./internal/badbank")))
	f.run(exitFail, "test", "f.feature", "--submission", ".", "--patience", "1s").says("which failed too")
	if f.read("starts") != "\n\n\n" {
		t.Errorf("it had %d starts, not a calm one and two runs", len(f.read("starts")))
	}
}

func TestAMissingMethodTakesNoSecondRun(t *testing.T) {
	f := newFolder(t, map[string]string{
		"f.feature": oneProposal, "submission.yaml": fmt.Sprintf("run: {boney: [%q, talks, '{port}']}", executables.Build(t, "./internal/badbank")),
	})
	f.run(exitFail, "test", "f.feature", "--submission", ".").says("[due]", "does not have the method")
	if f.report().Scenarios[0].SecondRun {
		t.Error("it took a second run")
	}
}

func TestABrokenSafetyRuleStandsAtOnce(t *testing.T) {
	f := newFolder(t, map[string]string{
		"f.feature": "Feature: F\nScenario: S\nGiven 1 Boney server and 1 bank server\nAnd the schedule:\n|slot|frozen|\n|1|1|\n" +
			"When in slot 1 client 7 deposits 5\nThen no rule is broken",
		"submission.yaml": fmt.Sprintf("run: {bank: [%q, talks, '{port}']}", executables.Build(t, "./internal/badbank")),
	})
	f.run(exitFail, "test", "f.feature", "--submission", ".", "--patience", "1s").says("[lease]")
	if f.report().Scenarios[0].SecondRun {
		t.Error("it took a second run")
	}
}

func TestWhatFollowsAPremiseIsJudgedOnlyIfThatHolds(t *testing.T) {
	const feature = `@commit
Feature: F
  Scenario: S
    Given 3 participants
    When in slot 1 messages from P3 to P1 are held
    And in slot 1 client A starts two-phase commit
    Then in slot 1 the transaction of client A is WAIT at P1
    And provided that in slot 1 the transaction of client A is READY at P2
    And in slot 2 the transaction of client A is ABORT at P2
    And no rule is broken
`
	f := newFolder(t, map[string]string{"holds.feature": feature, "missed.feature": strings.Replace(feature, "READY", "INIT", 1)})
	f.run(exitFail, "test", "holds.feature", "--assignment", "commit", "--patience", "1s").says("P2 was COMMIT")
	f.run(0, "test", "missed.feature", "--assignment", "commit").says("A premise was not reached", "P2 was READY")
	for i, want := range []scenarios.Verdict{scenarios.Pass, scenarios.NotApplicable, scenarios.NotApplicable, scenarios.Pass} {
		if step := f.report().Scenarios[0].Steps[3+i]; step.Verdict != want {
			t.Errorf("%q is %s, not %s", step.Text, step.Verdict, want)
		}
	}
}

// The vote of P2 leaves after its READY, and the story needs it to arrive before P2 is killed.
func TestASlowStepStaysInItsSlot(t *testing.T) {
	runnertest.Long(t)
	f := newFolder(t, nil)
	f.run(0, "test", "--assignment", "commit", "--name", "its vote stands", "--jitter", "200ms", "--jitter-seed", "1")
	f.run(exitBadInput, "test", "--jitter", "1s").complains("--jitter must be from 0 to 200ms")
}

func TestLintWarnsOfWhatIsNotDueAtItsLine(t *testing.T) {
	f := newFolder(t, map[string]string{
		"f.feature": strings.Replace(failover, "| 4      | 4         |", "| 4      |           |", 1),
		"s.yaml":    "servers: [{id: 1, role: boney}]\nschedule: [{slots: 1, frozen: [1]}]\noperations: [{slot: 1, client: 7, do: 'compareAndSwap(1, 4)'}]\nexpect:\n  - {kind: answered, slots: 1}\n",
	})
	f.run(0, "lint", ".").complains("f.feature:11: warning: this is not due", "only in the healing phase", "f.feature:15: warning", "may be 4 rather than 5",
		"s.yaml:5: warning: this is not due", "provided that")
}
