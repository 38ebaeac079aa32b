package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestEveryAssignmentGoesThroughEveryCommand(t *testing.T) {
	runnertest.Long(t)
	for _, a := range catalog.All()[1:] {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			manifest := "assignment: " + a.Name + "\nrun:\n"
			data := map[bool]string{true: "--data, '{data}', "}[a.Failures.Restarts]
			for _, role := range a.RoleNames() {
				manifest += fmt.Sprintf("  %s: [%q, node, --controlled, %s'{id}', '{config}']\n", role, executables.Boneyard(t), data)
			}
			f := newFolder(t, map[string]string{"class/good/submission.yaml": manifest})
			f.run(0, "init", "course", "c", "--assignment", a.Name)
			f.run(0, "grade", "class", "--rubric", "c/rubric.yaml", "--tags", "@hidden", "--no-sandbox")
			contains(t, f.read("boneyard-grades/grades.csv"), "good,20,20,complete")
			f.run(0, "explore", "--submission", "class/good", "--seed", "1", "--runs", "1").says("No failure")

			f.run(0, "convert", "c/features/exam.feature", "--to", "config", "--out", "config")
			f.run(0, "run", "config/exam.txt", "--once")
			if a.Histories.Read != nil {
				f.run(0, "check", "boneyard-report/history.jsonl", "--assignment", a.Name)
			}
			f.run(0, "convert", filepath.Join(manual(t).dir, "features", a.Name), "--to", "yaml", "--out", "yaml")
			f.run(0, "convert", "yaml", "--out", "features")
			f.run(0, "convert", "features", "--to", "yaml", "--out", "yaml")
		})
	}
}

func TestEveryAssignmentsPythonSkeletonStartsAndEarnsNothing(t *testing.T) {
	runnertest.Long(t)
	needPython(t)
	for _, a := range catalog.All()[1:] {
		f := newFolder(t, nil)
		f.write("f.feature", "Feature: F\n"+a.Example)
		f.run(0, "init", "python", "mine", "--assignment", a.Name)
		f.run(exitFail, "test", "f.feature", "--submission", "mine", "--patience", "2s").says("Unimplemented")
	}
}

func TestChimeraTakesTypedCommandsAndKeepsItsData(t *testing.T) {
	f := newFolder(t, map[string]string{"config": fmt.Sprintf("P 1 chimera %s\nS 1\nD 3600000\n", freeAddresses(1)...)})
	typed := func(commands string) string {
		cmd := f.command("client", "1", "config")
		cmd.Stdin = strings.NewReader(commands)
		output, _ := cmd.Output()
		return string(output)
	}
	kill := f.startInBackground("first", "node", "1", "config")
	waitFor(t, "the node", func() bool { return strings.Contains(f.read("first"), "slot 1:") })
	contains(t, typed("deposit 10.5\nwithdraw 20\nfail\nbalance\nunfail\ndeposit -1\nhello\nprint\n"),
		"balance 10.5 at position 1", "value 0, balance 10.5", "the node is down", "no sign", "2: withdraw 20 at 1")
	kill()
	kill = f.startInBackground("second", "node", "1", "config")
	waitFor(t, "the node", func() bool { return strings.Contains(f.read("second"), "slot 1:") })
	contains(t, typed("balance"), "balance 10.5 at position 3")
	kill()
	released(t).unzip("state.db.gz", f, "boneyard-data-1/state.db")
	kill = f.startInBackground("released", "node", "1", "config")
	waitFor(t, "the node", func() bool { return strings.Contains(f.read("released"), "slot 1:") })
	contains(t, typed("balance"), "balance 42.5 at position 2")
	kill()
	f.write("boneyard-data-1/state.db", "")
	f.run(exitBadInput, "node", "1", "config").complains("state.db cannot be used")
}

func TestDADTKVOnConsoles(t *testing.T) {
	runnertest.Long(t)
	const manifest = `assignment: dadtkv
run:
  tm: [%[1]q, node, "{id}", "{config}"]
  lm: [%[1]q, node, "{id}", "{config}"]
  client: [sh, client.sh, %[1]q, client, "{id}", "{config}"]
console:
  clients_wait: true
  slot_ms: 1000
  replies:
    - {pattern: ': aborted', op: abort}
    - {pattern: ': lost', op: lost}
    - {pattern: ': committed at \w+(?P<values>.*)'}
`
	const feature = "@dadtkv\nFeature: F\n  Scenario: S\n    Given 3 transaction managers and 1 lease manager\n" +
		"    When in slot 1 client A writes x=1 at TM1\n    And in slot 3 client B reads x, y and writes x=2 at TM3\n    Then the final value of x is 2\n"
	for client, want := range map[string]string{`exec "$@"`: "Score: 1 of 1", `"$@" | sed -u 's/, x=1/, x=7/'`: "[serializable]"} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{"f.feature": feature, "client.sh": client, "submission.yaml": fmt.Sprintf(manifest, executables.Boneyard(t))})
			output, _ := f.command("test", "f.feature", "--submission", ".").CombinedOutput()
			if strings.Contains(string(output), "The machine stalled") {
				t.Skip("the machine is too busy for the wall clock")
			}
			contains(t, string(output), want)
		})
	}
}
