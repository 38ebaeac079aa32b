package features_test

import (
	"slices"
	"testing"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

var executables, raced = runnertest.Executables{}, runnertest.Executables{Raced: true}

func TestMain(m *testing.M) { runnertest.Main(m, &executables, &raced) }

func builtIn(t *testing.T, a *assignment.Assignment) *steps.Suite {
	t.Helper()
	files, err := features.Suite(a.Name)
	if err != nil {
		t.Fatal(err)
	}
	suite, err := steps.Load(files, a, "")
	if err != nil || suite.Problems() != nil {
		t.Fatal(err, suite.Problems())
	}
	return suite
}

func mustPass(t *testing.T, suite *steps.Suite, a *assignment.Assignment, executable string) {
	for _, result := range suite.Run(t.Context(), steps.Plan{Submission: runner.Reference(executable, a.Name, a.RoleNames()), Jobs: 2}) {
		t.Run(result.Name, func(t *testing.T) {
			if result.Verdict != scenarios.Pass {
				t.Errorf("%s:%d: %s: %+v", result.File, result.Line, result.Verdict, result.Findings)
			}
		})
	}
}

// forEach runs the assignments side by side, so that their real-time waits overlap.
func forEach(t *testing.T, test func(*testing.T, *assignment.Assignment)) {
	t.Parallel()
	for _, a := range catalog.All() {
		t.Run(a.Name, func(t *testing.T) {
			t.Parallel()
			test(t, a)
		})
	}
}

func TestTheReferencePassesItsSuite(t *testing.T) {
	forEach(t, func(t *testing.T, a *assignment.Assignment) { mustPass(t, builtIn(t, a), a, executables.Boneyard(t)) })
}

// Cores have no goroutines, so a share of each suite is enough to try the shell around them.
func TestTheReferenceHasNoRace(t *testing.T) {
	forEach(t, func(t *testing.T, a *assignment.Assignment) {
		suite, place := builtIn(t, a), 0
		suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool {
			place++
			return place%12 != 0 && !slices.Contains(c.Tags, "@channels")
		})
		mustPass(t, suite, a, raced.Boneyard(t))
	})
}

func TestNoScenarioExpectsMoreThanIsDue(t *testing.T) {
	for _, a := range catalog.All() {
		example, err := steps.Load([]*textfile.File{{Name: "example", Text: "Feature: F\n" + a.Example}}, a, "")
		if err != nil {
			t.Fatal(err)
		}
		if undue := append(builtIn(t, a).Undue(), example.Undue()...); undue != nil {
			t.Error(undue)
		}
	}
}

func TestEachScenarioHasItsOwnNameAndCheckpointsRunBoneyAlone(t *testing.T) {
	a, _ := catalog.Find("boneybank")
	names := map[string]bool{}
	for _, c := range builtIn(t, a).Cases {
		boneyAlone := len(a.Stage(c.Scenario).Group("bank")) == 0
		if names[c.Name] || slices.Contains(c.Tags, "@checkpoint") != boneyAlone || slices.Contains(c.Tags, "@final") == boneyAlone {
			t.Errorf("%q has the tags %v, or is not the first of its name", c.Name, c.Tags)
		}
		names[c.Name] = true
	}
}
