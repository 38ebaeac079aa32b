package main

import (
	"flag"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/system/mutants/bugs"
)

var (
	runs = flag.Int("runs", 1, "how often each mutant must fail")
	all  = flag.Bool("all", false, "run every mutant, instead of a share")
)

// shares is how many runs it takes to see every mutant, since each must be compiled. CI picks one by the commit.
// Elsewhere a few stand for all.
var shares = map[bool]int{true: 4, false: 45}[os.Getenv("CI") != ""]

func mutants(t *testing.T) []bugs.Mutant {
	list, err := load()
	if err != nil || len(list) < 25 {
		t.Fatal(len(list), err)
	}
	return list
}

func TestEveryMutantFailsTheSuiteAndGetsAHint(t *testing.T) {
	share, _ := strconv.Atoi(os.Getenv("MUTANT_SHARE"))
	for place, m := range mutants(t) {
		_, err := m.Sources()
		if err != nil {
			t.Error(err)
		}
		// A search takes as long as a whole suite.
		if !*all && (place%shares != share%shares || m.CaughtBy == bugs.BySearch && os.Getenv("CI") == "") {
			continue
		}
		t.Run(m.Assignment+"/"+m.Name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := m.Build(t.Context(), dir); err != nil {
				t.Fatal(err)
			}
			a, _ := catalog.Find(m.Assignment)
			if m.CaughtBy == bugs.BySearch {
				mustBeFound(t, a, dir)
				return
			}
			files, _ := features.Suite(a.Name)
			suite, _ := steps.Load(files, a, "")
			if err := suite.Select("", m.CaughtBy); err != nil {
				t.Fatal(err)
			}
			for range *runs {
				submission, err := runner.LoadSubmission(dir, catalog.Terms)
				if err != nil {
					t.Fatal(err)
				}
				session := trial.Open(t.Context(), submission, trial.Settings{Overlap: true, Options: runner.Options{Patience: 2 * time.Second}})
				result := suite.Run(t.Context(), steps.Plan{Session: session})[0]
				if result.Verdict != scenarios.Fail {
					t.Fatalf("got %s: %+v", result.Verdict, result.Findings)
				}
				// A mutant that merely crashes would prove nothing.
				if first := result.Findings[0]; slices.Contains([]string{"start", "exit", "control"}, first.Rule) || first.Hint == "" && first.Rule != "expectation" || result.Purpose == "" {
					t.Fatalf("got %+v", first)
				}
				t.Log(result.Findings[0].Rule)
			}
		})
	}
}

// mustBeFound has no budget to speak of, since cmd/measure says how many runs each needs.
func mustBeFound(t *testing.T, a *assignment.Assignment, dir string) {
	submission, err := runner.LoadSubmission(dir, catalog.Terms)
	if err != nil {
		t.Fatal(err)
	}
	session := trial.Open(t.Context(), submission, trial.Settings{Jobs: 2, Overlap: true, Options: runner.Options{Patience: 3 * time.Second}})
	outcome := explore.Search{
		Assignment: a, Search: scenarios.Search{Seed: 1, Runs: 1000}, Jobs: explore.UsualJobs,
		Judges: explore.OnProcesses(trial.Request{Assignment: a}, session, nil),
	}.Run(t.Context())
	if outcome.Proof == nil || slices.Contains([]string{"start", "exit", "control"}, outcome.Proof.Result.Cause.Rule) {
		t.Fatalf("got %+v", outcome)
	}
	t.Log("found in run", outcome.Proof.Run)
}
