package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

// three has a pass, a failure, and an outline with one of each.
const three = `Feature: Three
  Background:
    Given 1 Boney server
    When in slot 1 client 7 proposes 4 for slot 1

  @a
  Scenario: Right
    Then no rule is broken

  @b
  Scenario: Wrong
    It asks for a value that nobody proposed.
    Then client 7 sees:
      | value |
      | 5     |

  @a @b
  Scenario Outline: Sees <value>
    Then client 7 sees:
      | value   |
      | <value> |

    Examples:
      | value |
      | 4     |
      | 6     |
`

func namesIn(report scenarios.Report) (names string) {
	for _, result := range report.Scenarios {
		names += result.Name + ";"
	}
	return names
}

func TestSelections(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": three})
	f.run(exitBadInput, "test", "f.feature", "--failed").complains("needs the report of an earlier run")
	for _, c := range []struct {
		flags  []string
		status int
		want   string
	}{
		{[]string{"--tags", "not (@a and @b) and (A or @c)"}, 0, "Right;"},
		{[]string{"--name", "right", "--name", "sees 4"}, 0, "Right;Sees 4;"},
		{[]string{"--failed"}, 0, "Right;Sees 4;"},
		{nil, exitFail, "Right;Wrong;Sees 4;Sees 6;"},
		{[]string{"--failed"}, exitFail, "Wrong;Sees 6;"},
	} {
		f.run(c.status, append([]string{"test", "f.feature"}, c.flags...)...)
		report := f.report()
		if namesIn(report) != c.want || report.Partial {
			t.Errorf("%v gave %s, partial: %t", c.flags, namesIn(report), report.Partial)
		}
	}
	// Either of the two failures may come first, since a second run joins the queue anew.
	f.run(exitFail, "test", "f.feature", "--fail-fast")
	stopped := f.report()
	if stopped.Count(scenarios.Fail) != 1 || !stopped.Partial || !stopped.Incomplete {
		t.Errorf("--fail-fast gave %s, partial: %t", namesIn(stopped), stopped.Partial)
	}
	f.run(exitFail, "test", "f.feature", "--failed")
	resumed := f.report()
	if resumed.Count(scenarios.Fail) != 2 || resumed.Count(scenarios.Pass)+stopped.Count(scenarios.Pass) != 2 {
		t.Errorf("after %s --failed ran %s", namesIn(stopped), namesIn(resumed))
	}
	for _, wrong := range []string{"@a and", "(@a", "@a) or (@b", "@a @b", " "} {
		f.run(exitBadInput, "test", "f.feature", "--tags", wrong).complains("cannot read the tag expression")
	}
}

func TestAFailureSaysItsPurposeAndIsGroupedWithItsLike(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": three})
	f.run(exitFail, "test", "f.feature").says("purpose: It asks for a value that nobody proposed.", "failed in the same way, above", `2 like "Wrong"`)
	contains(t, f.read("boneyard-report/index.html"), "1 more failed in the same way")
}

func TestGodogsFormatsShowOnlyWhatWasSelected(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": three})
	pretty := f.run(exitFail, "test", "f.feature:11:25", "--format", "pretty")
	pretty.says("Scenario: Wrong", "f.feature:11", "2 scenarios (1 passed, 1 failed)", "[expectation]")
	if strings.Contains(pretty.stdout, "Right") || strings.Contains(pretty.stdout, "Score") {
		t.Errorf("more is shown:\n%s", pretty.stdout)
	}
	var features []struct{ Elements []struct{ Name string } }
	err := json.Unmarshal([]byte(f.run(exitFail, "test", "f.feature", "--format", "cucumber,junit:j.xml").stdout), &features)
	if err != nil || len(features[0].Elements) != 4 {
		t.Errorf("got %v, %v", features, err)
	}
	contains(t, f.read("j.xml"), `tests="4"`, `failures="2"`)
	f.run(exitBadInput, "test", "f.feature", "--format", "prety").complains("pretty")
}

func TestAFeaturesTagPicksTheReference(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{
		"v.feature": "@vsync\nFeature: V\nScenario: S\nGiven 2 group members\nWhen in slot 1 client A multicasts hi at P1\nThen the deliveries at P2 are hi", "f.feature": three,
	})
	f.run(0, "test", "v.feature", "f.feature:7").says("Score: 2 of 2")
}

func TestTheReportIsThereFromTheFirstVerdictAndOutlastsAnInterrupt(t *testing.T) {
	t.Parallel()
	const slow = "  Scenario: Slow\n    When 60 real seconds pass in slot 1\n    Then no rule is broken\n"
	f := newFolder(t, map[string]string{"f.feature": three + slow})
	cmd := f.command("test", "f.feature", "--name", "Wrong", "--name", "Slow")
	err := cmd.Start()
	if err != nil {
		t.Fatal(err)
	}
	waitFor(t, "the report", func() bool { return f.read("boneyard-report/report.json") != "" })
	contains(t, f.read("boneyard-report/index.html"), "This report is partial", "data-run")
	_, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait()
	report := f.report()
	if cmd.ProcessState.ExitCode() != exitIncomplete || !report.Partial || report.Count(scenarios.Fail) != 1 {
		t.Errorf("got %v and %s", cmd.ProcessState, namesIn(f.report()))
	}
}

func TestWatchRunsAgainAfterASaveAndOutlastsAMistake(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": three})
	cmd := f.command("test", "f.feature", "--name", "Wrong", "--watch")
	log, err := os.Create(filepath.Join(f.dir, "log"))
	cmd.Stdout, cmd.Stderr = log, log
	err = errors.Join(err, cmd.Start())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _, _ = cmd.Process.Signal(os.Interrupt), cmd.Wait(), log.Close() }()
	for round, next := range []string{"Feature", strings.Replace(three, "| 5 ", "| 4 ", 1), ""} {
		waitFor(t, "the end of a run", func() bool { return strings.Count(f.read("log"), "Waiting for a file") > round })
		if next != "" {
			f.write("next", next)
			_ = os.Rename(filepath.Join(f.dir, "next"), filepath.Join(f.dir, "f.feature"))
		}
	}
	contains(t, f.read("log"), "Score: 0 of 1", "f.feature:1", "Score: 1 of 1")
}

func TestInitPutsTheHandoutIntoTheFolder(t *testing.T) {
	t.Parallel()
	f := newFolder(t, nil)
	f.run(0, "init", "python", "s", "--assignment", "commit")
	contains(t, f.read("s/HANDOUT.md"), "# Atomic commit", "](GLOSSARY.md)", "](proto/commit.proto)", "](SUBMISSIONS.md#")
	contains(t, f.read("s/GLOSSARY.md"), "uorum")
}

func TestABuiltInScenarioIsPickedByThePlaceThatAFailurePrints(t *testing.T) {
	t.Parallel()
	f := newFolder(t, nil)
	f.run(0, "test", "--assignment", "vsync", "--name", "last member goes on alone")
	first := f.report().Scenarios[0]
	f.run(0, "test", fmt.Sprint(first.File, ":", first.Steps[len(first.Steps)-1].Line))
	if namesIn(f.report()) != first.Name+";" {
		t.Errorf("got %s", namesIn(f.report()))
	}
	f.run(exitBadInput, "test", "features/vsync/none.feature:3").complains("cannot read it")
}

func TestAScenarioWithoutAFeatureGetsOneError(t *testing.T) {
	errors := newFolder(t, map[string]string{"f.feature": "# From a slide\n@a\nScenario: S\nGiven 1 Boney server\nThen no rule is broken"}).run(exitBadInput, "test", "f.feature")
	errors.complains("f.feature:3", `"Feature:`)
	if strings.Contains(errors.stderr, "f.feature:4") {
		t.Error(errors.stderr)
	}
}

func TestFailedOutlastsARunOfOtherScenarios(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": three})
	f.run(exitFail, "test", "f.feature", "--tags", "@b")
	f.run(0, "test", "f.feature", "--name", "Right")
	f.write("f.feature", strings.Replace(three, "| 5 ", "| 4 ", 1))
	f.run(0, "test", "f.feature", "--failed", "--name", "Wrong")
	f.run(exitFail, "test", "f.feature", "--failed")
	if namesIn(f.report()) != "Sees 6;" {
		t.Errorf("got %s", namesIn(f.report()))
	}
	f.run(0, "test", "f.feature", "--failed", "--name", "Right", "--format", "junit:none.xml")
	contains(t, f.read("none.xml"), `tests="0"`)
}

func TestEveryFormatIsWrittenAndCountsAHiddenFailure(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{"f.feature": strings.Replace(three, "@b\n  Scenario:", "@hidden\n  Scenario:", 1)})
	printed := f.run(exitFail, "test", "f.feature:7:11", "--format", "junit:new/j.xml", "--format", "pretty").stdout
	contains(t, f.read("new/j.xml"), `tests="2"`, `failures="1"`)
	if !strings.Contains(printed, "(1 passed, 1 failed)") || strings.Contains(printed+f.read("new/j.xml"), "Wrong") {
		t.Error(printed)
	}
	f.run(exitIncomplete, "test", "f.feature:7", "--format", "junit:f.feature/j.xml").complains("cannot write")
}
