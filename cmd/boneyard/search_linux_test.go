package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestWhatASearchFindsIsRunOnTheWholeClassUntilItIsStruckOut(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	needSandbox(t)
	f := folderWithMutant(t, "zero-on-refusal")
	f.write("class/good/submission.yaml", f.read("zero-on-refusal/submission.yaml"))
	build := exec.Command("go", "build", "-race=false", "-o", filepath.Join(f.dir, "class", "good", "server"), "./cmd/boneyard/internal/server")
	build.Dir = runnertest.Root(t)
	if output, err := build.CombinedOutput(); err != nil || os.Rename(filepath.Join(f.dir, "zero-on-refusal"), filepath.Join(f.dir, "class", "bad")) != nil {
		t.Fatal(err, string(output))
	}
	f.write("calm.feature", "Feature: F\nScenario: S\nGiven 3 Boney servers and 3 bank servers\nWhen in slot 1 client 7 deposits 1\nThen no rule is broken\n")
	f.write("rubric.yaml", "features: [calm.feature]\nsearch: {weight: 4, runs: 1, seed: 9876543}")

	// Shards do not know of each other's finds.
	for _, shard := range []string{"1", "2"} {
		f.run(0, "grade", "class", "--rubric", "rubric.yaml", "--shard", shard+"/2", "--out", "shard-"+shard)
	}
	f.run(exitIncomplete, "merge", "shard-1", "shard-2").says("that the other submissions have not run")
	f.run(0, "grade", "class").says("found 1 new scenario")
	f.run(exitIncomplete, "merge", "shard-1", "shard-2").says("that the other submissions have not run")
	f.run(0, "grade", "class")
	contains(t, f.read("boneyard-grades/grades.csv"), "bad,1,5,complete", "good,5,5,complete")
	contains(t, f.read("boneyard-grades/good/report.json"), "Found in the class", `"runs":1`)
	if strings.Contains(f.read("boneyard-grades/bad/report.json")+f.read("boneyard-grades/bad/index.html"), "987654") {
		t.Error("a student is shown the seed")
	}
	f.run(exitFail, "test", "boneyard-grades/bad/found.feature", "--submission", "class/bad")
	f.run(exitFail, "test", "boneyard-grades/_staff/bad/found.feature", "--graded", "boneyard-grades/bad", "--sandbox")
	f.run(exitFail, "test", "--rubric", "rubric.yaml", "--submission", "class/bad").says("Score: 1 of 5", "The search made 1 run")
	f.run(0, "test", "boneyard-grades/_staff/bad/found.feature", "--graded", "boneyard-grades/good", "--sandbox")

	finds, _ := filepath.Glob(filepath.Join(f.dir, "boneyard-grades", "_staff", "_found", "*"))
	find, _ := filepath.Rel(f.dir, finds[0])
	contains(t, f.read(find), `found this in "bad"`)
	f.write(find, strings.Replace(f.read(find), "@search", "@search @struck", 1))
	f.run(0, "grade", "class")
	contains(t, f.read("boneyard-grades/grades.csv"), "bad,5,5,complete", "good,5,5,complete")
}
