package main

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/steps"
)

var runs = flag.Int("runs", 1, "how often each mutant must fail")

func mutants(t *testing.T) []mutant {
	all, err := load()
	if err != nil || len(all) < 25 {
		t.Fatal(len(all), err)
	}
	return all
}

func TestEveryMutantFailsTheSuiteAndGetsAHint(t *testing.T) {
	for _, m := range mutants(t) {
		t.Run(m.Assignment+"/"+m.Name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := m.build(dir); err != nil {
				t.Fatal(err)
			}
			a, _ := catalog.Find(m.Assignment)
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
				result := suite.Run(t.Context(), steps.Plan{Submission: submission, Options: runner.Options{Patience: 2 * time.Second}})[0]
				if result.Verdict != scenarios.Fail {
					t.Fatalf("got %s: %+v", result.Verdict, result.Findings)
				}
				// A mutant that merely crashes would prove nothing.
				if first := result.Findings[0]; slices.Contains([]string{"start", "exit", "control"}, first.Rule) || first.Hint == "" {
					t.Fatalf("got %+v", first)
				}
				t.Log(result.Findings[0].Rule)
			}
		})
	}
}
