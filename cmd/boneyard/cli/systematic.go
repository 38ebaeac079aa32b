package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

// smallScenarios reads the given features, or else the assignment's own small ones.
func (f *exploreFlags) smallScenarios(paths []string) ([]*steps.Case, error) {
	a := f.search.Assignment
	files, err := features.Small(a.Name)
	if len(paths) > 0 {
		files, err = steps.ReadFiles(onDisk(paths))
	}
	if err != nil {
		return nil, err
	}
	suite, err := steps.Load(files, a, "")
	if err == nil {
		err = suite.Problems().Err()
	}
	if err == nil {
		err = suite.SelectLines(paths)
	}
	if err == nil {
		err = suite.Select("", "")
	}
	if err != nil {
		return nil, err
	}
	for _, c := range suite.Cases {
		isOwnStep := func(e scenarios.Expectation) bool { return e.Kind == scenarios.Custom }
		if c.Assignment != a || c.Scenario.Unenforced || slices.ContainsFunc(c.Scenario.Expect, isOwnStep) {
			return nil, textfile.Hintf("choose another scenario, as FILE:LINE",
				"%s:%d: only a scenario for %s can be explored, with enforced freezes and built-in steps", c.File, c.Line, a.Title)
		}
	}
	return suite.Cases, nil
}

// reorder searches the orders of each scenario's messages. It stops at the first that does not pass.
func (f *exploreFlags) reorder(ctx context.Context, cases []*steps.Case) (outcome explore.Outcome) {
	for i, c := range cases {
		fmt.Printf("Exploring the orders of %q.\n", textfile.Printable(c.Name))
		s := f.search
		s.Base, s.Name = c.Scenario, "Found by a systematic search"
		s.SearchTime /= time.Duration(len(cases))
		outcome = s.Run(ctx)
		if outcome.Proof != nil || outcome.Unjudged != nil || outcome.Runs == 0 {
			break
		}
		if outcome.IsExhaustive {
			fmt.Printf("No failure in %s. That is every order within --bound %d.\n", textfile.Count(outcome.Runs, "order"), s.Bound)
		} else {
			fmt.Printf("No failure in %s. There may be more within --bound %d; raise --runs or --time.\n", textfile.Count(outcome.Runs, "order"), s.Bound)
		}
		if i < len(cases)-1 {
			printLines(outcome.Covered())
		}
	}
	return outcome
}
