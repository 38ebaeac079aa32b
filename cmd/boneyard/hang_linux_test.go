package main

import (
	"fmt"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestAHangInTheCalmStartShortensTheStartsAndFailsNoScenario(t *testing.T) {
	runnertest.Long(t)
	t.Parallel()
	const scenario = "Scenario: S%d\nGiven the Boney servers are %[1]d and 1%[1]d\nWhen in slot 1 client 7 proposes 4 for slot 1\nThen no rule is broken\n"
	for name, c := range map[string]struct{ hanging, loop, want string }{
		"all sleep": {"1|2|11", "sleep 9999", "within 1.2s"},
		"all spin":  {"1|2|11", "while :; do :; done", "within 1.2s"},
		// That may be a race, so the others keep their time.
		"one sleeps": {"1", "sleep 9999", "within 12s"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t, map[string]string{
				"f.feature":       "Feature: F\n" + fmt.Sprintf(scenario, 1) + fmt.Sprintf(scenario, 40),
				"run.sh":          fmt.Sprintf(`case $1 in %s) %s;; esac; exec %q node --controlled "$@"`, c.hanging, c.loop, executables.Boneyard(t)),
				"submission.yaml": "run:\n  boney: [sh, run.sh, '{id}', '{config}']",
			})
			f.run(exitFail, "test", "f.feature", "--patience", "2s").says("FAIL  S1", c.want, "PASS  S40")
		})
	}
}
