package features_test

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

func TestMain(m *testing.M) { runnertest.Main(m) }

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

// options takes the -godog flags, as in: go test ./features -run Suite -godog.tags @cleanup -godog.format pretty
var options = godog.Options{Format: "progress", Strict: true, Concurrency: 200, NoColors: true}

func init() { godog.BindFlags("godog.", flag.CommandLine, &options) }

// mustPass runs features as a course would, under a stock godog suite. This test's binary plays the reference.
func mustPass(t *testing.T, paths ...string) {
	var output bytes.Buffer
	grader, own := &steps.Grader{Out: t.TempDir()}, options
	own.Paths, own.TestingT, own.Output = paths, t, &output
	status := godog.TestSuite{TestSuiteInitializer: grader.InitializeTestSuite, ScenarioInitializer: grader.InitializeScenario, Options: &own}.Run()
	t.Log(output.String())
	if status != 0 {
		t.Errorf("godog ended with status %d", status)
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
	runnertest.Long(t)
	if runnertest.IsRacing() {
		t.Skip("servers with the race detector are several times slower, so CI runs this test without it")
	}
	forEach(t, func(t *testing.T, a *assignment.Assignment) { mustPass(t, a.Name) })
}

// Cores have no goroutines, so a share of each suite is enough to try the shell around them under the race detector.
func TestTheReferencePassesAShareOfItsSuite(t *testing.T) {
	forEach(t, func(t *testing.T, a *assignment.Assignment) {
		var paths []string
		for place, c := range builtIn(t, a).Cases {
			if place%12 == 11 || slices.Contains(c.Tags, "@channels") {
				paths = append(paths, fmt.Sprint(strings.TrimPrefix(c.File, "features/"), ":", c.Line))
			}
		}
		mustPass(t, paths...)
	})
}

func TestEveryScenarioSaysItsPurposeAndItsRule(t *testing.T) {
	for _, a := range catalog.All() {
		for _, c := range builtIn(t, a).Cases {
			if !strings.Contains(c.Purpose, ". The rule is that ") {
				t.Errorf("%s:%d: %q", c.File, c.Line, c.Purpose)
			}
		}
	}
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
		boneyAlone := len(a.Checkpoint.Stage(c.Scenario).Group("bank")) == 0
		if names[c.Name] || slices.Contains(c.Tags, "@checkpoint") != boneyAlone || slices.Contains(c.Tags, "@final") == boneyAlone {
			t.Errorf("%q has the tags %v, or is not the first of its name", c.Name, c.Tags)
		}
		names[c.Name] = true
	}
}
