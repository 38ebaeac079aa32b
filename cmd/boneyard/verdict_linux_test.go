package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const proposal = "Scenario: %s\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen client 7 sees:\n| value |\n| %d |\n"

// served has run.sh do something before it starts the reference.
func served(before string) map[string]string {
	return map[string]string{
		"class/ana/submission.yaml": "run: {boney: [sh, run.sh, '{id}', '{config}']}",
		"class/ana/run.sh":          before + "\nexec boneyard node --controlled $1 $2",
	}
}

func TestAScenarioThatTheReferenceFailsLeavesEveryGradeIncomplete(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, served(""))
	feature := "Feature: F\n" + fmt.Sprintf(proposal, "Right", 4) + "%s\n" + fmt.Sprintf(proposal, "Slip", 5)
	c.write("exam.feature", fmt.Sprintf(feature, ""))
	c.grade(exitIncomplete).complains("exam.feature:9: the reference does not pass this scenario", "@beyond-reference")
	if cause := c.staffReport("boneyard-grades", "ana").Scenarios[1].Cause; cause.Party != scenarios.ByStaff {
		t.Errorf("got %+v", cause)
	}
	c.write("exam.feature", fmt.Sprintf(feature, "@beyond-reference"))
	c.grade(0).says("ana: 1 of 2")
}

func TestARacyStartCostsOnlyTheScenariosThatItFailsTwice(t *testing.T) {
	t.Parallel()
	f := newFolder(t, served("echo >>starts; [ $(wc -l <starts) -gt 4 ] || exit 1; PATH="+filepath.Dir(executables.Boneyard(t))))
	f.write("f.feature", "Feature: F\n"+fmt.Sprintf(proposal, "A", 4))
	for _, want := range []struct{ status, failed int }{{exitFail, 2}, {0, 0}} {
		f.run(want.status, "test", "f.feature", "--submission", "class/ana")
		if got := f.report().Scenarios[0]; got.FailedRuns != want.failed {
			t.Errorf("got %+v", got)
		}
	}
}

func TestTestAndGradeBothBlameTheMachineIfTheControlFails(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, served("node server.js || exit 1"))
	broken := newFolder(t, map[string]string{"node": "#!/bin/sh\nexit 9"})
	for _, path := range []string{broken.dir, filepath.Dir(broken.dir), filepath.Join(broken.dir, "node")} {
		_ = os.Chmod(path, 0o755)
	}
	path := "PATH=" + broken.dir + ":/usr/bin:/bin"
	const message = "The smallest right program of the same toolchain fails"
	c.grade(exitIncomplete, "--name", "Boney", "--expose", broken.dir, "--env", path).says(message)
	output, _ := c.shell(path + " " + executables.Boneyard(t) + " test exam.feature --name Boney --submission class/ana")
	contains(t, output, message, "No score")
}

func TestCopiesOfOneSubmissionGetOneGrade(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	machine := newFolder(t, map[string]string{"mode": "talks"})
	for _, path := range []string{machine.dir, filepath.Dir(machine.dir)} {
		_ = os.Chmod(path, 0o755)
	}
	// With the mode "late" it dies within the first slot.
	files := served("grep -q late " + machine.dir + "/mode && { timeout -s QUIT 1 boneyard node --controlled $1 $2; exit 1; }")
	for name, text := range maps.Clone(files) {
		files[strings.Replace(name, "ana", "rui", 1)] = text
	}
	c := newClassroom(t, files)
	c.write("exam.feature", "Feature: F\nScenario: S\nGiven 1 Boney server\nWhen in slot 1 client 7 proposes 4 for slot 1\nAnd 2 real seconds pass in slot 1\nThen no rule is broken")
	c.grade(0, "--expose", machine.dir)
	machine.write("mode", "late")
	c.only("class/rui").grade(0, "--expose", machine.dir, "--regrade").complains(`"rui" gets the results of "ana"`)
	c.hasScores(grades, "ana,1,1,complete rui,1,1,complete")
}
