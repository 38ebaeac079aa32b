package main

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const outline = `Feature: Lines
  Background:
    Given 1 Boney server and 1 bank server
  Scenario: First
    When in slot 1 client 7 deposits 1
    Then the final balance is 1
  @hidden
  Scenario Outline: Example <n>
    When in slot 1 client 7 deposits <n>
    Then the final balance is 2
    Examples:
      | n |
      | 2 |
      | 3 |
`

func TestALinePicksAScenarioOrAnExample(t *testing.T) {
	f := newFolder(t, map[string]string{"f.feature": outline})
	for lines, want := range map[string]string{"4": "First", "6": "First", "8": "Example 2,Example 3", "4:13": "First,Example 2"} {
		_ = f.command("test", "f.feature:"+lines, "--show-hidden").Run()
		var names []string
		for _, result := range f.report().Scenarios {
			names = append(names, result.Name)
		}
		if strings.Join(names, ",") != want {
			t.Errorf("%s picked %q", lines, names)
		}
	}
	f.run(exitBadInput, "test", "f.feature:3").complains("f.feature:3: no scenario is at this line")
}

func TestAHiddenFailureSaysHowToSeeIt(t *testing.T) {
	runnertest.Long(t)
	f := newFolder(t, map[string]string{"f.feature": outline})
	if o := f.run(exitFail, "test", "f.feature:14"); strings.Contains(o.stdout, "Example") || !strings.Contains(o.stdout, "--show-hidden") {
		t.Errorf("got %s", o.stdout)
	}
	f.run(exitFail, "test", "f.feature:14", "--show-hidden").says("Example 3", "but 2 was expected")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const table = "Feature: F\n  Scenario: Depósito\n    Given 1 Boney server and 2 bank servers\n" +
		"    And the schedule:\n      | slot | frozen |\n      | 1 | 3 |\n" +
		"    When in slot 1 these happen at once:\n      | client | operation | times |\n      | 7 | deposit 1200.5 | 1 |\n" +
		"    Then client 7 sees:\n      | slot | balance |\n      | 1 | 1200.5 |\n"
	f := newFolder(t, map[string]string{
		"clean/f.feature": table, "mixed/f.feature": table + "# s\xf3 isto\n", "pt.feature": "# nota\nFuncionalidade: Um\n",
		"floats/f.feature": strings.NewReplacer("| 1 |", "| 1.0 |", "| 3 |", "| 3.0 |", "| 7 |", "| 7.0 |", "| 1200.5 |", "| 1,200.50 |").Replace(table),
		"frame.jsonl": `{"client":7.0,"op":"deposit","amount":1e-05,"call":1.0,"return":2e1,"balance":"1E-05","seq":1.0}` + "\n" +
			`{"client":8.0,"op":"read","amount":NaN,"call":30.0,"return":NaN,"balance":NaN,"seq":null}`,
		"writes.jsonl": `{"client":"c","op":"transaction","writes":[{"key":"1.0","value":5.0}],"call":1.0,"return":2.0,"outcome":"commit"}` + "\n" +
			`{"client":"c","op":"transaction","reads":["1.0"],"call":3.0,"return":4.0,"outcome":"commit","values":"1.0=5"}`,
	})
	want := f.run(0, "convert", "clean/f.feature", "--to", "yaml").stdout
	if got := f.run(0, "convert", "floats/f.feature", "--to", "yaml").stdout; got != want {
		t.Errorf("floats gave\n%s", got)
	}
	f.run(exitBadInput, "lint", "mixed/f.feature").complains("this line is not in UTF-8", "save the file")
	f.run(exitBadInput, "test", "pt.feature").complains("pt.feature:2: this keyword is Portuguese", "# language: pt")
	f.run(0, "check", "frame.jsonl").says("2 operations")
	f.run(0, "check", "writes.jsonl", "--assignment", "dadtkv").says("2 operations")
}
