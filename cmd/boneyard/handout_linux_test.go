package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const hubExam = `Feature: Exam
  Scenario: Scripted
    Given 3 servers
    When client A runs the script "../scripts/open"
    Then no rule is broken

  # The secret one is about a late write.
  @hidden
  Scenario: Secret
    Given 3 servers
    When client A runs the script "../scripts/secret"
    Then no rule is broken

  Scenario Outline: Reads at <server>
    Given 3 servers
    When in slot 1 client A puts x = 1 at 1
    And in slot 1 client A gets x at <server>
    Then no rule is broken

    Examples:
      | server |
      | 2      |

    @secret
    Examples: Secret ones
      | server |
      | 3      |
`

// hubCourse has its files in several folders, and a secret in each that students must not get.
func hubCourse(t *testing.T) folder {
	yaml := strings.Replace(hubStore, "hub.proto", "../contract/hub.proto # a secret remark", 1) + "addresses: base-port\nstatement: ../text.pdf\n"
	return newFolder(t, map[string]string{
		"contract/hub.proto": hubProto, "hub/a.yaml": yaml, "hub/submission.yaml": "run: {server: [./secret]}", "text.pdf": "%PDF\x00\xff",
		"exam/exam.feature": hubExam, "scripts/open": "put x = 1\n", "scripts/secret": "put x = 2\n",
		"course/rubric.yaml": "assignment: ../hub/a.yaml\nfeatures: [../exam]\nhidden: '@secret'\nscale: 20\n" +
			"late: {deadline: 2026-05-15 23:59, zone: UTC, penalty: 10%, extensions: {secret-group: 2 days}}\n",
	})
}

// handOut gives a copy of the hand-out, far from the course.
func (f folder) handOut() folder {
	f.run(0, "init", "python", "handout", "--rubric", "course/rubric.yaml")
	student := newFolder(f.T, nil)
	if err := os.CopyFS(student.dir, os.DirFS(filepath.Join(f.dir, "handout"))); err != nil {
		f.Fatal(err)
	}
	return student
}

func verdictsIn(report scenarios.Report) (verdicts string) {
	for _, result := range report.Scenarios {
		if !result.Hidden {
			verdicts += result.Name + ": " + string(result.Verdict) + "; "
		}
	}
	return verdicts
}

func TestAHandoutHoldsNothingHidden(t *testing.T) {
	t.Parallel()
	student := hubCourse(t).handOut()
	for name, text := range filesIn(t, student.dir) {
		if !strings.HasSuffix(name, ".md") && strings.Contains(strings.ToLower(name+text), "secret") {
			t.Errorf("%s has a secret:\n%s", name, text)
		}
	}
	contains(t, student.read("STATEMENT.pdf"), "%PDF\x00\xff")
	contains(t, student.read("HANDOUT.md"), "`Hub.Do`", "linearizable", "`{base_port}` plus n")
	student.run(0, "steps").says("puts x")
	student.run(0, "test", "./exam.feature", "--submission", ".", "--assignment", "a.yaml", "--list").says("Scripted")
	newFolder(t, nil).run(exitBadInput, "test", "--submission", student.dir, "--list").complains("unknown assignment")
	listed := student.run(0, "test", "--list")
	listed.says("Scripted", "Reads at 2")
	if strings.Contains(listed.stdout, "Reads at 3") {
		t.Error(listed.stdout)
	}
}

func TestAHandoutsReadmeAndJobsLeadToAReport(t *testing.T) {
	runnertest.Long(t)
	needPython(t)
	student := hubCourse(t).handOut()
	command := regexp.MustCompile(`(?m)^[ -]*(?:run: )?((?:boneyard test|cat) .*)`)
	for _, file := range []string{"README.md", ".github/workflows/boneyard.yml", ".gitlab-ci.yml"} {
		var transcript string
		for _, found := range command.FindAllStringSubmatch(student.read(file), -1) {
			output, err := student.shell("GITHUB_STEP_SUMMARY=summary; " + found[1])
			if transcript += output; (err != nil) != strings.HasPrefix(found[1], "boneyard") {
				t.Errorf("%s: %v\n%s", found[1], err, output)
			}
		}
		contains(t, transcript, "does not implement Hub.Do", "Report: boneyard-report/index.html")
	}
}

// Each server prints its base port, which must be the same for all.
func TestASolutionGetsTheGradersVerdictsInItsHandout(t *testing.T) {
	needSandbox(t)
	t.Parallel()
	course := hubCourse(t)
	_ = os.Remove(filepath.Join(course.dir, "hub/submission.yaml"))
	onTime, _, _ := strings.Cut(course.read("course/rubric.yaml"), "late:")
	course.write("course/rubric.yaml", onTime)
	student := course.handOut()
	hub, _ := os.ReadFile(executables.Build(t, "./internal/hub"))
	student.write("hub", string(hub))
	_ = os.Chmod(filepath.Join(student.dir, "hub"), 0o755)
	student.write("run.sh", `echo "base $3"; exec ./hub $1 $2 $(($3 + $2)) 127.0.0.1:$(($3 + 1))`)
	for mode, want := range map[string]string{"forward": "Scripted: pass; Reads at 2: pass; ", "local": "Scripted: fail; Reads at 2: fail; "} {
		student.write("submission.yaml", "run: {server: [sh, run.sh, "+mode+", '{id}', '{base_port}']}")
		_, _ = student.shell("boneyard test --rubric course/rubric.yaml")
		course.run(0, "grade", student.dir, "--single", "--rubric", "course/rubric.yaml", "--out", mode)
		graded, _ := filepath.Glob(filepath.Join(course.dir, mode, "[^_]*", "report.json"))
		stored, _ := os.ReadFile(graded[0])
		course.write("boneyard-report/report.json", string(stored))
		for _, report := range []scenarios.Report{student.report(), course.report()} {
			printed := report.Scenarios[0].Run.Processes
			if verdictsIn(report) != want || printed[0].Output[0].Text != printed[2].Output[0].Text || report.Scenarios[0].Shortfalls != nil {
				t.Errorf("%s gave %s with %v", mode, verdictsIn(report), printed)
			}
		}
	}
}

func TestTheAutogradersCopyHasAllThatTheRubricNames(t *testing.T) {
	t.Parallel()
	course, copied := hubCourse(t), newFolder(t, map[string]string{"s/submission.yaml": "run: {server: [x]}"})
	course.run(0, "init", "autograder", copied.dir, "--rubric", "course/rubric.yaml")
	for _, dir := range []string{"contract", "hub", "exam", "scripts"} {
		_ = os.RemoveAll(filepath.Join(course.dir, dir))
	}
	copied.run(0, "test", "--rubric", "rubric.yaml", "--submission", "s", "--list").says("Secret (hidden)", "Reads at 3 (hidden)", "4 scenarios make 20")
}
