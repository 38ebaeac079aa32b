package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func TestAGradedPagesCommandsWorkAsPrintedFromAnyFolder(t *testing.T) {
	t.Parallel()
	const feature = `@beyond-reference
Feature: Exam
  Scenario: Wrong in slot 2
    Given 1 Boney server
    When in slot 1 client 7 proposes 4 for slot 1
    And in slot 2 client 7 proposes 4 for slot 2
    Then client 7 sees:
      | value |
      | 4     |
      | 5     |
`
	c := newClassroom(t, map[string]string{"moodle.zip": zipOf(map[string]string{"Ana Sá_1_assignsubmission_file/p.zip": zipOf(map[string]string{"submission.yaml": complete})})})
	c.write("exam.feature", feature)
	c.only("moodle.zip").grade(0, "--patience", "3s")
	result := c.staffReport("boneyard-grades", "Ana-Sá").Scenarios[0]
	elsewhere := newFolder(t, nil)
	output, _ := elsewhere.shell(textfile.ShellLine(result.Repeat))
	contains(t, textfile.ShellLine(result.Repeat)+output, "--sandbox --patience 3s", "gave value 4, but 5 was expected", "Score: 0 of 1")
	output, _ = elsewhere.shell("printf 'client 8 proposes 5 for slot 2\nend\nsave s.feature' | " + textfile.ShellLine(result.Replay))
	contains(t, output, "slot 1> client 8", `answers client 7's "compareAndSwap(2, 4)" (#2): value 5`, "PASS", "wrote s.feature")
	if strings.Contains(c.read("boneyard-grades/Ana-Sá/index.html"), "boneyard puppet") || !strings.Contains(c.read("boneyard-grades/_staff/Ana-Sá/index.html"), "boneyard puppet") {
		t.Error("the prompt's command is not on the staff's page alone")
	}
}

func TestARerunOfOtherFeaturesStillHidesTheCoursesAndNoMirrorIsStored(t *testing.T) {
	t.Parallel()
	const feature = "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1"
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "r.yaml": "scale: 20", "other.feature": feature})
	c.only("class/ana").grade(0, "--rubric", "r.yaml", "--fetch", "--mirror", "http://127.0.0.1:1/s3cret/maven")
	origin, err := grading.OpenOrigin(filepath.Join(c.dir, "boneyard-grades/ana"))
	if err != nil {
		t.Fatal(err)
	}
	contains(t, strings.Join(origin.Files(), "\n"), filepath.Join(c.dir, "r.yaml"), filepath.Join(c.dir, "exam.feature"))
	c.mustShell("! grep -r s3cret boneyard-grades")
	c.run(exitBadInput, "test", "other.feature", "--graded", "boneyard-grades/ana", "--sandbox").complains("pass each --mirror again")
}

func TestACheckpointNeverCountsItsOwnMarkAndAnEmptyFolderIsNoZero(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{"class/ana/submission.yaml": complete, "class/rui/.git": "gitdir: ../x", "r.yaml": "checkpoint: {grades: first/grades.csv}"})
	c.only("class/ana").grade(0, "--tags", "@checkpoint", "--out", "first")
	c.write("class/ana/submission.yaml", "run: {boney: ['false']}")
	c.grade(exitBadInput, "--rubric", "r.yaml", "--out", "first").complains("could change the input first/grades.csv")
	c.grade(exitIncomplete, "--rubric", "r.yaml", "--tags", "@checkpoint", "--out", "second", "--release")
	c.hasScores("second/grades.csv", "ana,0,1,complete rui,,1,incomplete")
	contains(t, c.read("second/summary.md"), "| ana | 0 of 1 |", "Git leaves a repository")
}

func TestTheJobsPinBoneyardAndPassTheirLinter(t *testing.T) {
	f := newFolder(t, nil)
	for _, kind := range []string{"course", "go", "python", "csharp"} {
		f.run(0, "init", kind, kind)
		for _, job := range []string{".gitlab-ci.yml", ".github/workflows/" + map[bool]string{true: "grade.yml", false: "boneyard.yml"}[kind == "course"]} {
			text := f.read(kind + "/" + job)
			if !strings.Contains(text, "cmd/boneyard@") || strings.Contains(text, "@latest") || !strings.Contains(text, "summary.md") {
				t.Errorf("%s of %s:\n%s", job, kind, text)
			}
		}
	}
	_, missing := exec.LookPath("actionlint")
	runnertest.Need(t, missing == nil, "actionlint")
	f.mustShell("actionlint */.github/workflows/*.yml")
}
