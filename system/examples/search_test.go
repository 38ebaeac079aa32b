package examples_test

import (
	"flag"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

var (
	searched   = flag.Int("searched", 2, "how many runs each search has")
	searchSeed = flag.Uint64("seed", 1, "the seed of the first search")
)

// mustSurviveSearch counts a failure that does not come again too.
func mustSurviveSearch(t *testing.T, a *assignment.Assignment, submission *runner.Submission, seed uint64) {
	session := trial.Open(t.Context(), submission, trial.Settings{Jobs: *jobs, Overlap: true})
	outcome := explore.Search{
		Assignment: a, Search: scenarios.Search{Seed: seed, Runs: *searched}, Jobs: explore.UsualJobs, Name: "Found", ShrinkRuns: 60,
		Judges: explore.OnProcesses(trial.Request{Assignment: a}, session, nil),
	}.Run(t.Context())
	switch {
	case outcome.Proof != nil:
		t.Errorf("seed %d, run %d: %+v\n%s", seed, outcome.Proof.Run, outcome.Proof.Result.Findings[0], steps.Format(outcome.Proof.Scenario, a))
	case outcome.Unproven != nil:
		t.Errorf("seed %d, once: %+v", seed, outcome.Unproven.Findings[0])
	case outcome.Unjudged != nil:
		t.Errorf("seed %d: %+v", seed, outcome.Unjudged.Findings[0])
	case outcome.Runs != *searched:
		t.Errorf("it made %d runs", outcome.Runs)
	}
}

func TestNoReferenceFailsASearch(t *testing.T) {
	needTime(t)
	t.Parallel()
	for _, a := range catalog.All() {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			mustSurviveSearch(t, a, catalog.Reference(executables.Boneyard(t), a.Name), *searchSeed)
		})
	}
}

func TestNoDesignFailsASearch(t *testing.T) {
	needTime(t)
	t.Parallel()
	for _, a := range catalog.All() {
		for i, design := range append([]string{""}, designsOf(t, a)...) {
			if i > 0 && !*all {
				break
			}
			t.Run(a.Name+"/"+design, func(t *testing.T) {
				t.Parallel()
				mustSurviveSearch(t, a, example(t, a, design), *searchSeed+uint64(i))
			})
		}
	}
}
