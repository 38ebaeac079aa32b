package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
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

func (f *exploreFlags) exploreSystematically(cmd *cobra.Command, cases []*steps.Case, submission *runner.Submission, terminal *reports.Terminal) error {
	with := func(judge func(context.Context, *scenarios.Scenario, uint64) scenarios.Result) func(context.Context, *scenarios.Scenario) scenarios.Result {
		return func(ctx context.Context, s *scenarios.Scenario) scenarios.Result { return judge(ctx, s, 0) }
	}
	f.chooseJudges(f.search.Assignment, nil)
	for _, c := range cases {
		fmt.Printf("Exploring the orders of %q.\n", textfile.Printable(c.Name))
		ctx, stop := context.WithTimeout(cmd.Context(), f.search.SearchTime/time.Duration(len(cases)))
		coverage := explore.Systematic{
			Scenario: c.Scenario, Bound: f.bound, Runs: f.search.Runs, Jobs: f.search.Jobs, Judge: with(f.search.Judge), Confirm: with(f.search.Confirm),
		}.Run(ctx)
		stop()
		switch {
		case cmd.Context().Err() != nil:
			return exitError{exitIncomplete, context.Cause(cmd.Context())}
		case coverage.Scenario != nil:
			fmt.Printf("An order fails, after %s:\n\n", textfile.Count(coverage.Runs, "run"))
			coverage.Scenario.Name, coverage.Result.Name = "Found by a systematic search", "Found by a systematic search"
			return f.reportFailure(cmd, coverage.Outcome, submission, terminal)
		case coverage.Unjudged != nil:
			return conclude(terminal, *coverage.Unjudged)
		case coverage.Runs == 0:
			return exitError{exitIncomplete, errors.New("no run ended in time")}
		}
		fmt.Println(describeCoverage(coverage, f.bound))
	}
	return nil
}

func describeCoverage(c explore.Coverage, bound int) string {
	stops := "No server was stopped halfway; add a sweep for that."
	if c.Stops > 0 {
		stops = fmt.Sprintf("The swept server was stopped at %s.", textfile.Count(c.Stops, "point"))
	}
	lines := []string{fmt.Sprintf("No failure in %s; %d more were equivalent to those, and skipped.", textfile.Count(c.Runs, "order"), c.Equivalent), stops}
	switch {
	case c.Exhaustive:
		lines = append(lines, "That is every order: a higher --bound would add none.")
	case c.Complete >= 0:
		lines = append(lines, fmt.Sprintf("That includes every order with up to %s.", textfile.Count(c.Complete, "reversed race")))
	}
	if c.Complete < bound && !c.Exhaustive {
		lines = append(lines, fmt.Sprintf("The bound of %d was not reached; raise --runs or --time.", bound))
	}
	if c.Strayed > 0 {
		lines = append(lines, fmt.Sprintf("But %s did not follow the order asked for, since the servers use timers or chance.", textfile.Count(c.Strayed, "run")))
	}
	if c.Endless > 0 {
		lines = append(lines, fmt.Sprintf("In %s only the first %d messages were put in order.", textfile.Count(c.Endless, "run"), scenarios.MaxMoves))
	}
	return "  " + strings.Join(lines, "\n  ")
}
