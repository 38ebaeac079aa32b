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
	"github.com/boneyard/boneyard/steps"
)

var executables runnertest.Executables

func TestMain(m *testing.M) { executables.Main(m) }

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

func TestTheReferencePassesItsSuite(t *testing.T) {
	for _, a := range catalog.All() {
		reference := runner.Reference(executables.Boneyard(t), a.Name, a.RoleNames())
		for _, result := range builtIn(t, a).Run(t.Context(), steps.Plan{Submission: reference, Jobs: 2}) {
			t.Run(a.Name+"/"+result.Name, func(t *testing.T) {
				if result.Verdict != scenarios.Pass {
					t.Errorf("%s:%d: %s: %+v", result.File, result.Line, result.Verdict, result.Findings)
				}
			})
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
