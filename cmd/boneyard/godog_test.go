package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestAModuleOutsideRunsAConvertedCheckpointUnderStockGodog(t *testing.T) {
	t.Parallel()
	const config = "P 1 boney http://a:1\nP 2 boney http://a:2\nP 3 boney http://a:3\nP 4 bank http://a:4\nP 5 bank http://a:5\nS 2\nD 1000\n" +
		"F 1 (1,N,NS) (2,N,NS) (3,N,NS) (4,N,NS) (5,N,NS)\nF 2 (1,F,S) (2,N,NS) (3,N,NS) (4,F,S) (5,N,NS)\n"
	const start = "\n  Given 1 Boney server\n  When in slot 1 client 7 proposes 4 for slot 1\n  Then "
	f := newFolder(t, map[string]string{"checkpoint.txt": config, "wrong/submission.yaml": "run: {boney: ['false']}", "more.feature": "Feature: More" +
		"\nScenario: Own" + start + "the run has at least 1 operations" + "\nScenario: Own fails" + start + "the run has at least 9 operations" +
		"\nScenario: Table" + start + "client 7 sees:\n  | value |\n  | 5 |" + "\nScenario: Typo" + start + "no rule is brokn",
	})
	f.run(0, "convert", "checkpoint.txt", "--out", "features")
	blocks := blocksOf(t, "docs/extending.md", "go")
	makeModule(f)
	f.write("course_test.go", blocks[len(blocks)-1])
	f.mustShell("go test -race=false -c -o course.test")

	contains(t, f.mustShell("./course.test -test.v -godog.no-colors"), "--- PASS: TestFeatures/checkpoint:", "1 scenarios (1 passed)")
	if f.report().Verdict != scenarios.Pass || f.report().Scenarios[0].Line == 0 {
		t.Errorf("got %+v", f.report())
	}
	output, err := f.shell("BONEYARD_SUBMISSION=wrong ./course.test -godog.format junit")
	contains(t, fmt.Sprint(output, err), `failures="1"`, "ended before it was ready", "exit status 1")

	f.mustShell("rm features/* && mv more.feature features")
	output, _ = f.shell("./course.test -godog.concurrency 3 -godog.format progress")
	contains(t, output, "it has only 1", "- | ", "+ | ", "--- FAIL: TestFeatures/Typo")
	verdicts := map[string]scenarios.Verdict{}
	for _, result := range f.report().Scenarios {
		verdicts[result.Name] = result.Verdict
	}
	if fmt.Sprint(verdicts) != "map[Own:pass Own fails:fail Table:fail Typo:error]" {
		t.Errorf("got %v", verdicts)
	}
}

func (f folder) mustShell(line string) string {
	f.Helper()
	output, err := f.shell(line)
	if err != nil {
		f.Fatalf("%s: %v\n%s", line, err, output)
	}
	return output
}

func TestAModuleOutsideRegistersAnAssignmentAndAStepThatBuilds(t *testing.T) {
	t.Parallel()
	const scenario = "Scenario: To %[1]d\nGiven 1 counter\nWhen the clock ticks %[1]d times\nThen no rule is broken\n"
	f := newFolder(t, map[string]string{
		"f.feature":         "@tally\nFeature: F\n" + fmt.Sprintf(scenario, 3) + fmt.Sprintf(scenario, 4),
		"s/submission.yaml": "assignment: tally\nrun: {counter: [../course, node, --controlled, --data, '{data}', '{id}', '{config}']}",
	})
	buildCourse(f, folder{T: t, dir: "testdata"}.read("course/main.go"))
	output, _ := f.shell("./course test f.feature --submission s")
	contains(t, output, "PASS  To 3", "[small]", "(#4) counted to 4", "Stop at 3.", "Score: 1 of 2")
}

func TestStockGodogGivesTheCommandsScores(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	scenario := func(tags, name string, value int) string {
		return fmt.Sprintf("%s\nScenario: %s\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen client 7 sees:\n|value|\n|%d|\n", tags, name, value)
	}
	f := newFolder(t, map[string]string{
		"features/a.feature": "Feature: A\n" + scenario("@points:2", "Right", 4) + scenario("@points:3", "Wrong", 5),
		"features/b.feature": "Feature: B\n" + scenario("@hidden", "Topsecret", 4) + scenario("@exam", "Alsosecret", 4),
		"rubric.yaml":        "scale: 20\nhidden: '@exam'", "typo.feature": "Feature: T\n" + scenario("", "Typo", 4) + "And no rule is brokn",
	})
	blocks := blocksOf(t, "docs/extending.md", "go")
	makeModule(f)
	f.write("course_test.go", strings.Replace(blocks[len(blocks)-1], ", Strict: true", "", 1))
	f.mustShell("go test -race=false -c -o course.test")
	outcome := func() string {
		r := f.report()
		if strings.Contains(f.read("boneyard-report/report.json"), "secret") {
			t.Error("a hidden scenario is shown")
		}
		return fmt.Sprint(r.Score, r.MaxScore, r.Incomplete, r.Grade.Points, r.Grade.MaxPoints)
	}
	for flags, godogs := range map[string]string{"": "", "--fail-fast --jobs 1": "-godog.stop-on-failure"} {
		_, _ = f.shell("boneyard test features --rubric rubric.yaml " + flags)
		want := outcome()
		_, _ = f.shell("rm -r boneyard-report; BONEYARD_RUBRIC=rubric.yaml ./course.test " + godogs)
		if got := outcome(); got != want || strings.Contains(got, "true") != (flags != "") {
			t.Errorf("with %q godog gave %s, and the command %s", flags, got, want)
		}
	}
	output, err := f.shell("rm features/* && mv typo.feature features && ./course.test")
	if err == nil {
		t.Errorf("a mistyped step passed:\n%s", output)
	}
}

func TestGoTestCachesNoResultOfASubmission(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	submission := newFolder(t, map[string]string{"submission.yaml": "run: {boney: [boneyard, node, --controlled, '{id}', '{config}']}"})
	f := newFolder(t, map[string]string{"features/f.feature": "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken"})
	blocks := blocksOf(t, "docs/extending.md", "go")
	makeModule(f)
	f.write("course_test.go", blocks[len(blocks)-1])
	command := "BONEYARD_OUT=" + t.TempDir() + " BONEYARD_SUBMISSION=" + submission.dir + " go test -race=false ."
	f.mustShell("touch -t 202001010000 features/f.feature && " + command)
	submission.write("submission.yaml", "run: {boney: ['false']}")
	if output, err := f.shell(command); err == nil {
		t.Error(output)
	}
}
