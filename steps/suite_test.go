package steps

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const opening = "Feature: F\n  Scenario: S\n    Given 3 Boney servers and 3 bank servers\n"

func loadText(text string) (*Suite, error) {
	suite, err := Load([]*textfile.File{{Name: "f.feature", Text: text}}, boneybank.Assignment, "")
	if err != nil {
		return nil, err
	}
	return suite, suite.Problems().Err()
}

func mustLoad(t *testing.T, text string) *Suite {
	t.Helper()
	suite, err := loadText(text)
	if err != nil {
		t.Fatal(err)
	}
	return suite
}

func TestEveryExampleIsItsOwnSentenceAndNoOther(t *testing.T) {
	for _, s := range sentences() {
		if found, _, err := match(sentences(), usualWording().Replace(s.example)); err != nil || found.pattern != s.pattern {
			t.Errorf("%q: %v", s.example, err)
		}
	}
}

func TestAnAmbiguousStepIsAnError(t *testing.T) {
	_, _, err := match(compile([]sentence{{pattern: `a (\w+)`, example: "a cat"}, {pattern: `(\w+) b`, example: "the b"}}), "a b")
	if err == nil || !strings.Contains(err.Error(), `both as "a cat" and as "the b"`) {
		t.Errorf("got %v", err)
	}
}

func TestMistakesAreReportedAtTheirLines(t *testing.T) {
	const then = "\nThen no rule is broken"
	for text, want := range map[string][]string{
		"Then the primry of slot 1 is 4":                                {":4: undefined step", "nearest sentence is: the primary of slot 2 is"},
		"When in slot 1 client 7 depsits 1" + then:                      {":4: unknown operation", `"deposit 10"`},
		"When in slot 1 client 7 deposits 1,000" + then:                 {`:4: the amount "1,000" is ambiguous`},
		"When in slot 1 client 4 reads" + then:                          {":4: there is a process 4 already"},
		"When in slot 1 client 7 reads":                                 {":2: the scenario expects nothing"},
		"When in slot 99999999999 client 7 reads" + then:                {":4: there is no slot"},
		"And 2000000000 slots without faults" + then:                    {":4:", "10000 at most"},
		"And 2000000000 bank servers" + then:                            {":4: more servers than the limit"},
		"And 1 slot without faults\nWhen in slot 2 client 7 reads":      {":5: there is no slot 2"},
		"And the schedule:" + then:                                      {":4: this sentence takes a table"},
		"And the schedule:\n|slot|frozn|\n|1||" + then:                  {`:5: unknown column "frozn"`, `"frozen"`},
		"And the schedule:\n|slot|frozen|\n|1|9|\n|x||" + then:          {`:6: there is no server "9"`, `:7: "x" is neither`},
		"And the schedule:\n|slot|\n|1|\n|3|" + then:                    {"leaves out slot 2"},
		"And the schedule:\n|slot|\n|1-2|\n|2|" + then:                  {":7: slot 2 is in the schedule already"},
		"And the schedule:\n|slot|crashed|\n|1|4|" + then:               {":6: servers of Boney Bank do not crash"},
		"And the schedule:\n|slot|suspicions|\n|1|4 suspects 4|":        {":6: server 4 cannot suspect itself"},
		"And the schedule:\n|slot|frozen|\n|1|" + then:                  {":6: this row has more or fewer cells"},
		"And the schedule:\n|slot| frozen\n|1| 4" + then:                {`:6: "4" is outside the table`},
		"When client 7 runs the script:\n\"\"\"\nD 1\nX\n\"\"\"":        {`:7: unknown command "X"`},
		"When client 7 runs these steps:\n|times|steps|\n|250001|read|": {":6:", "limit of 250000"},
		"Then client 7 sees:\n|balance|\n|1|":                           {`:4: there is no client "7"`},
		"When in slot 1 client 7 reads\nThen client 7 sees:\n|value|":   {":5: the table is empty"},
		"Then there is no answer before slot 1":                         {":4: no answer could come before slot 1"},
		"Then the primary of slot 1 is 2":                               {":4: server 2 is not a bank server"},
		"Then no rule is broken\n@points:x\nScenario: T":                {":6: cannot read the points", ":6: the scenario has no steps"},
		"Then no rule is broken\nExamples:\n|a|":                        {":5: these examples would run nothing"},
		"Then no rule is broken\nScenario: T\nGivn 3 Boney servers":     {":6: this step would be skipped"},
		"Then no rule is broken\n" + strings.Repeat("#", 70_000):        {":5: the line is longer"},
	} {
		_, err := loadText(opening + text)
		for _, part := range want {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%.80q gave %v, want %q", text, err, part)
			}
		}
	}
}

func TestCaseSpacingAndLanguageDoNotChangeTheMeaning(t *testing.T) {
	want := mustLoad(t, opening+"When in slot 2 client 7 deposits 10.5\nThen the primary of slot 2 is 4 or 5").Cases[0].Scenario
	for _, text := range []string{
		"feature: F\nscenario : S\n\tgiven\t3 boney  servers and 3 BANK servers.\nwhen In slot 2, client 07 deposits 10,50\nTHEN the primary of slot 2 is one of 4, 5",
		"# language: pt\nFuncionalidade: F\nCenário: S\nDado 3 Boney servers\nE 3 bank servers\nQuando in slot 2 client 7 deposits 10.5\nEntão the primary of slot 2 is 4 or 5",
	} {
		if diff := cmp.Diff(want, mustLoad(t, text).Cases[0].Scenario); diff != "" {
			t.Errorf("%q:\n%s", text, diff)
		}
	}
}

const tagged = `@points:2 @a
Feature: F
  Background:
    Given 1 Boney server and 1 bank server
  @b @points:0.5
  Scenario: First
    Then no rule is broken
  Scenario Outline: Slot <n>
    Then the primary of slot <n> is 2
    @c
    Examples:
      | n |
      | 1 |
      | 3 |
`

func TestOutlinesBackgroundsAndPoints(t *testing.T) {
	cases := mustLoad(t, tagged).Cases
	last := cases[2]
	if cases[0].Points != 0.5 || last.Points != 2 || last.Line != 14 || len(last.Scenario.Schedule) != 3 || len(last.Scenario.Servers) != 2 {
		t.Errorf("got %+v and %+v", cases[0], last)
	}
}

func TestSelect(t *testing.T) {
	for selection, want := range map[[2]string][]string{
		{"", ""}: {"First", "Slot 1", "Slot 3"}, {"@b", ""}: {"First"}, {"@a && ~@b", "3"}: {"Slot 3"},
		{"@a and not @c", ""}: {"First"}, {"b, c", "SLOT"}: {"Slot 1", "Slot 3"},
		{"@none", ""}: nil, {"", "none"}: nil, {"@a,", ""}: nil, {"(@a", ""}: nil, {" ", ""}: nil,
	} {
		suite := mustLoad(t, tagged)
		var got []string
		if err := suite.Select(selection[0], selection[1]); err == nil {
			got = []string{}
			for _, c := range suite.Cases {
				got = append(got, c.Name)
			}
		}
		if !slices.Equal(got, want) || (got == nil) != (want == nil) {
			t.Errorf("%q selected %q", selection, got)
		}
	}
}
