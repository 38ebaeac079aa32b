package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

const calm = `Feature: Calm
  Scenario: Boney
    Given 3 Boney servers
    When in slot 1 client 7 proposes 4 for slot 1
    Then answers are due in slot 1
  Scenario: Bank
    Given 1 Boney server and 3 bank servers
    When in slot 1 client 7 deposits 5
    Then the final balance is 5
`

func TestServersThatShareAFileFailWithAndWithoutASandbox(t *testing.T) {
	t.Parallel()
	const cheat = "[filebank, '{id}', '{config}']"
	c := newClassroom(t, map[string]string{"calm.feature": calm, "class/cheat/submission.yaml": "run:\n  boney: " + cheat + "\n  bank: " + cheat + "\n"})
	c.write("cheat/submission.yaml", strings.ReplaceAll(c.read("class/cheat/submission.yaml"), "filebank", executables.Build(t, "./internal/filebank")))
	c.run(exitFail, "test", "calm.feature", "--submission", "cheat").says("Score: 0 of 2", "[causality]", "It needs to hear from at least 2 of the servers 1, 2 and 3")
	for _, result := range c.report().Scenarios {
		if len(result.Findings) != 1 {
			t.Errorf("only the chain should be missing, but got %+v", result.Findings)
		}
	}
	c.flags[3] = "calm.feature"
	c.grade(0, "--patience", "300ms", "--release")
	if report := c.staffReport("boneyard-grades", "cheat"); report.Score != 0 || report.Sharing != "" || report.Incomplete {
		t.Errorf("got %v points, shared because %q", report.Score, report.Sharing)
	}
}

// Each server claims the same names in every folder, and prints what it finds. The reference then does the work.
const claimant = `set -e
# The start that warms the caches has a read-only folder, and ends here.
for folder in . "$HOME" /tmp "$(dirname "$2")" "$GOTMPDIR"; do mkdir "$folder/claim"; done
test ! -e "$(dirname "$2")/../server-$(( $1 % 3 + 1 ))"
test -e built
grep -q '^CapEff:.0*$' /proc/self/status
echo "network $(readlink /proc/self/ns/net)"
echo "config $(cksum < "$2")"
exec boneyard node --controlled "$1" "$2"
`

func TestEachServerHasItsOwnFoldersAndNetworkAndAllHaveOneConfig(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{
		"calm.feature": calm, "own/s.sh": claimant,
		"own/submission.yaml": "build: [touch, built]\nrun:\n  boney: [sh, s.sh, '{id}', '{config}']\n",
	})
	c.run(0, append([]string{"test", "calm.feature:2", "--submission", "own", "--sandbox"}, c.flags[4:]...)...)
	networks, configs := map[string]bool{}, map[string]bool{}
	for _, p := range c.report().Scenarios[0].Run.Processes {
		networks[p.Output[0].Text], configs[p.Output[1].Text] = true, true
	}
	if len(networks) != 3 || len(configs) != 1 || c.report().Sharing != "" || c.read("own/built") != "" {
		t.Errorf("got the networks %v and the configs %v", networks, configs)
	}
}

func TestWhatTheFirstStartCompilesIsThereForAllServers(t *testing.T) {
	t.Parallel()
	c := newClassroom(t, map[string]string{
		"calm.feature": calm, "own/submission.yaml": "run:\n  boney: [sh, s.sh, '{id}', '{config}']\n",
		"own/s.sh": `test -e "$HOME/cache" -a -e program && echo warm; touch "$HOME/cache" program; exec boneyard node --controlled "$@"`,
	})
	c.run(0, append([]string{"test", "calm.feature:2", "--submission", "own", "--sandbox"}, c.flags[4:]...)...)
	for _, p := range c.report().Scenarios[0].Run.Processes {
		if p.Output[0].Text != "warm" {
			t.Errorf("server %s began with %q", p.ID, p.Output[0].Text)
		}
	}
}

func TestWhereServersCannotBeIsolatedAllRunsAndTheReportSaysSo(t *testing.T) {
	c := newClassroom(t, map[string]string{"class/good/submission.yaml": complete})
	c.grade(0, "--no-sandbox", "--out", "open")
	contains(t, c.read("open/good/index.html"), "The servers shared one network and their folders, because there was no sandbox.")

	bwrap, _ := exec.LookPath("bwrap")
	tools := filepath.Join(filepath.Dir(executables.Boneyard(t)), "setuid")
	refuser := "#!/bin/sh\ncase \"$*\" in *--cap-add*) echo not for you; exit 1;; esac\nexec " + bwrap + " \"$@\"\n"
	if os.MkdirAll(tools, 0o755) != nil || os.WriteFile(filepath.Join(tools, "bwrap"), []byte(refuser), 0o755) != nil {
		t.Fatal("cannot write the stand-in")
	}
	t.Setenv("PATH", tools+":"+os.Getenv("PATH"))
	c.grade(0)
	if report := c.staffReport("boneyard-grades", "good"); report.Score != 4 || !strings.Contains(report.Sharing, "not for you") {
		t.Errorf("got %v points, shared because %q", report.Score, report.Sharing)
	}

	t.Setenv("PATH", filepath.Dir(executables.Boneyard(t)))
	c.write("class/good/submission.yaml", "build: [/bin/sh, -c, ': > built']\n"+complete)
	c.run(exitBadInput, "test", "exam.feature", "--submission", "class/good", "--sandbox").complains("no sandbox is available")
	if _, err := os.Stat(filepath.Join(c.dir, "class/good/built")); err == nil {
		t.Error("the submission ran without a sandbox")
	}
}

func TestScenariosThatWaitOverlapUnderGrade(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	// Every scenario's server keeps printing the time.
	c := newClassroom(t, map[string]string{
		"class/a/submission.yaml": "run:\n  boney: [sh, -c, 'date +%s%N; (while sleep 0.05; do date +%s%N; done) & exec boneyard node --controlled {id} {config} >/dev/null']\n",
		"wait.feature": `Feature: F
  Scenario Outline: <name>
    Given 1 Boney server
    And 5 real seconds pass in slot 1
    When in slot 1 client 7 proposes 4 for slot 1
    Then no rule is broken
    Examples:
      | name |
      | A    |
      | B    |
`})
	c.flags[3] = "wait.feature"
	c.grade(0, "--jobs", "1")
	var firsts, lasts []string
	for _, result := range c.staffReport("boneyard-grades", "a").Scenarios {
		lines := result.Run.Processes[0].Output
		firsts, lasts = append(firsts, lines[0].Text), append(lasts, lines[len(lines)-1].Text)
		if starts := result.Run.SlotStarts; (starts[1] - starts[0]).Seconds() < 5 {
			t.Errorf("slot 1 lasted %v", starts[1]-starts[0])
		}
	}
	if max(firsts[0], firsts[1]) > min(lasts[0], lasts[1]) {
		t.Errorf("they began at %v and ended at %v", firsts, lasts)
	}
}
