package main

import (
	"strings"
	"testing"
)

func TestLintNamesWhatTestsNothing(t *testing.T) {
	f := newFolder(t, map[string]string{"f.feature": `Feature: F
  Background:
    Given 3 Boney servers and 3 bank servers
  Scenario: Slips
    in slot 1 server 4 freezes after 2 messages
    When in slot 2 client 7 deposits 5 into alice
    Then the final balance of alcie is 0
    And answers are due in slot 1
    And the final balance of alice is 5
`, "idle.feature": "@dadtkv\nFeature: F\nScenario: S\nGiven 1 transaction manager and 1 lease manager\nThen no rule is broken"})
	warnings := f.run(0, "lint", ".").stderr
	contains(t, warnings, "f.feature:5: warning: this reads like a step", `f.feature:7: warning: this tests nothing: no operation is on the account "alcie"`,
		"f.feature:8: warning: this tests nothing", "idle.feature:3: warning: servers that do nothing would pass")
	if strings.Count(warnings, "warning:") != 4 {
		t.Errorf("got %s", warnings)
	}
}

func TestARunNamesFaultsThatNeverFiredAndCountsASweepsPoints(t *testing.T) {
	t.Parallel()
	const start = "Given 1 Boney server and 2 bank servers\nWhen in slot 1 "
	const end = "\nAnd in slot 1 client 7 deposits 5\nThen the final balance is 5\n"
	f := newFolder(t, map[string]string{"f.feature": "Feature: F\n" +
		"Scenario: Never\n" + start + "server 2 freezes after 500 messages" + end +
		"Scenario: Sweep\n" + start + "server 3 freezes at once after each of its answers in turn" + end +
		"Scenario: Fired\n" + start + "messages from 2 to 3 are held" + end,
	})
	output := f.run(0, "test", "f.feature").stdout
	contains(t, output, `f.feature:4: "in slot 1 server 2 freezes after 500 messages" never fired`, "f.feature:9: ", "stopped the server at 1 point.")
	if strings.Count(output, "note:") != 2 {
		t.Errorf("got %s", output)
	}
}

func TestARubricIsListedWithWhatEachScenarioIsWorth(t *testing.T) {
	const scenario = "\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken\n"
	f := newFolder(t, map[string]string{
		"f.feature":   "Feature: F\n@a\nScenario: One" + scenario + "@b @hidden\nScenario: Two" + scenario + "@b @points:3\nScenario: Three" + scenario,
		"rubric.yaml": "features: [f.feature]\nscale: 20\ncategories:\n- {name: A, tags: '@a', weight: 20}\n- {name: B, tags: '@b', weight: 80}",
		"wrong.yaml":  "features: [f.feature]\nhidden: '@secret'",
	})
	for _, args := range [][]string{{"lint", "rubric.yaml"}, {"test", "--list", "--rubric", "rubric.yaml"}} {
		f.run(0, args...).says("| 4.00  | 1      | A ", "| 4.00  | 1      | B        | Two (hidden)", "| 12.00 | 3 ", "make 20 of a grade of 20")
	}
	f.run(exitBadInput, "lint", "wrong.yaml").complains("wrong.yaml:2")
}

func TestConvertedConfigsAreOneFeatureAndEditsAreNotLostUnseen(t *testing.T) {
	t.Parallel()
	const store = "P TM1 T http://a:1\nP LM1 L http://a:2\nP C1 C writes\nS 2\nD 1000\nF 1 N N\nF 2 N N\n"
	f := newFolder(t, map[string]string{"a/config": store, "b/config": store, "a/writes": "T () (<\"x\",1>)\nW 400\n", "b/writes": "W 5"})
	all := f.run(0, "convert", "a/config", "b/config", "--checkpoint", "--points", "2.5", "--tags", "@exam").stdout
	contains(t, all, "@dadtkv @checkpoint @exam @points:2.5\n  Scenario: config: the checkpoint, without faults", "Scenario: config (2): ", "writes k1=1 at TM1")
	f.write("all.feature", all)
	f.run(0, "test", "all.feature").says("Score: 5 of 5")
	f.run(0, "convert", "b/config").complains("servers that do nothing would pass")
	f.run(0, "convert", "a/config", "--out", "features")
	contains(t, f.read("features/config.feature"), "asks for 5 operations: 3 in slot 1 and 2 in slot 2")
	f.write("features/config.feature", f.read("features/config.feature")+"    And the final value of x is 1\n")
	f.run(exitBadInput, "convert", "a/config", "--out", "features").complains("this line would be lost", "And the final value of x is 1")
}

func TestNoBuiltInScenarioTestsNothing(t *testing.T) {
	t.Parallel()
	if warnings := manual(t).run(0, "lint", "features").stderr; warnings != "" {
		t.Error(warnings)
	}
}
