package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

type testFlags struct {
	judging
	suiteFlags
	rehearsal
	formats
	format                        []string
	failFast, failed, watch, list bool
	// judged, if set, is given each result.
	judged func(*steps.Case, scenarios.Result)
}

func testCommand() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test [FEATURE or DIR...]",
		Short: "Run features against one submission, and score it",
		Long:  "Run features against one submission, and score it. Without arguments the built-in suite runs, or in a hand-out the course's scenarios.",
		Example: "  boneyard test\n" +
			"  boneyard test --submission ./my-bank --tags @checkpoint\n" +
			"  boneyard test exam/failover.feature --name frozen\n" +
			"  boneyard test exam/failover.feature:12 --format pretty\n" +
			"  boneyard test --submission ./my-bank --failed --fail-fast --watch",
		RunE: func(cmd *cobra.Command, paths []string) error {
			f.adoptHandout(cmd, paths)
			return f.run(cmd, paths)
		},
	}
	f.addFlags(cmd)
	f.addSuiteFlags(cmd, "scenarios run")
	cmd.Flags().BoolVar(&f.showHidden, "show-hidden", false, "show hidden scenarios like any other, in the output and in the report")
	cmd.Flags().StringArrayVar(&f.format, "format", nil, "print in godog's `format`: pretty, progress, junit or cucumber; write NAME:FILE for a file; may be repeated")
	cmd.Flags().BoolVar(&f.failFast, "fail-fast", false, "stop at the first scenario that fails")
	cmd.Flags().BoolVar(&f.failed, "failed", false, "run only the scenarios that did not pass when they were last run")
	cmd.Flags().BoolVar(&f.watch, "watch", false, "run again whenever a file of the submission, or a feature, is saved")
	cmd.Flags().BoolVar(&f.list, "list", false, "only list the scenarios, with what each is worth")
	f.addRehearsalFlags(cmd)
	return cmd
}

func (f *testFlags) run(cmd *cobra.Command, paths []string) error {
	paths, err := f.recallGrading(cmd, paths)
	if err == nil {
		f.formats, err = parseFormats(f.format)
	}
	if err == nil && f.list && f.format != nil {
		err = textfile.Hintf("leave one out", "--list runs nothing, so --format has nothing to write")
	}
	if err != nil {
		return err
	}
	defer f.discardSubmission()
	if f.watch {
		return f.runOnEachSave(cmd, paths)
	}
	return f.runOnce(cmd.Context(), cmd, paths)
}

// testRun is one run of the selected scenarios.
type testRun struct {
	*testFlags
	suite  *steps.Suite
	report scenarios.Report
	rounds [2][]int
	plan   steps.Plan
	tested *runner.Submission
	// overlaps is false for --jobs 1.
	overlaps bool
	// class is set with --sandbox.
	class *grading.Class
}

func (f *testFlags) runOnce(ctx context.Context, cmd *cobra.Command, paths []string) error {
	r, err := f.load(cmd, paths)
	hasNothing := errors.Is(err, errNothingFailed)
	if err != nil && !hasNothing {
		return err
	}
	if f.list {
		listWorth(r.suite, f.rubric)
		return nil
	}
	inputs := f.inputs(r.suite, paths)
	err = f.checkFiles(append(inputs, filepath.Join(f.chosenDir(), runner.ManifestName), filepath.Join(f.out, scenarios.ReportFile)))
	if err == nil && hasNothing {
		f.notify(errNothingFailed.Error())
		return f.startEcho(r.suite, r.rounds).close(nil)
	}
	if err == nil && f.sandboxed {
		err = checkUnlinked(f.out, f.chosenDir())
	}
	if err != nil {
		return err
	}
	release, err := f.claim(inputs...)
	if err != nil {
		return err
	}
	defer release()
	if f.sandboxed {
		r.class = r.newRehearsal(inputs)
		defer r.class.Close()
		err = r.prepareRehearsal(ctx)
	}
	if err == nil {
		err = f.noteGuesses(r.tested, r.suite.Cases[0].Assignment, &r.report)
	}
	if err != nil {
		return err
	}
	if r.report.Reference && f.terminalOutput() == io.Discard {
		fmt.Fprintln(os.Stderr, "No submission is named, so the reference runs.")
	}
	terminal := reports.NewTerminal(f.terminalOutput(), len(r.rounds[0]))
	echo := f.startEcho(r.suite, r.rounds)
	var hidden []scenarios.Result
	verdict := f.judge(ctx, r.report, f.rubric, terminal, func(live *reports.Live) { hidden = r.play(ctx, terminal, live, echo) })
	err = echo.close(hidden)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	return verdict
}

func (f *testFlags) load(cmd *cobra.Command, paths []string) (*testRun, error) {
	err := f.loadRubric(cmd)
	if err != nil {
		return nil, err
	}
	f.isConfined = f.sandboxed
	submission, a, err := f.openSubmission()
	if err != nil {
		return nil, err
	}
	r := &testRun{testFlags: f}
	r.suite, err = f.loadWhole(paths, a)
	if err != nil {
		return nil, err
	}
	outstanding, err := f.selectCases(r.suite, paths)
	if err != nil {
		return r, err
	}
	printProblems(append(r.suite.Problems(), r.suite.Undue()...))
	r.report = newReport(submission, a, r.suite.Blanks()...)
	r.report.Outstanding = outstanding
	if submission.Manifest == nil {
		// The features' tags have picked the reference.
		r.report.Assignment = r.suite.Cases[0].Assignment.Name
	}
	r.rounds = f.rubric.Rounds(r.report.Scenarios)
	if f.showHidden {
		r.rounds = [2][]int{slices.Sorted(slices.Values(slices.Concat(r.rounds[0], r.rounds[1])))}
	}
	r.tested = submission
	r.overlaps = f.jobs > 1 || !cmd.Flags().Changed("jobs")
	r.plan.CountsAll = f.console
	r.plan.Out = f.out
	r.plan.Flags = givenFlags(cmd, "submission", "manifest", "graded", "reference", "scripts", "patience", "realtime", "jitter", "jitter-seed", "sandbox", "fetch")
	if a != catalog.All()[0] {
		r.plan.Flags = append(r.plan.Flags, "--assignment", cmp.Or(f.assignment, a.Name))
	}
	return r, f.checkRehearsal(cmd, submission)
}

// play returns the results of the hidden scenarios, or none if it was stopped while all of them might still pass.
func (r *testRun) play(ctx context.Context, terminal *reports.Terminal, live *reports.Live, echo *echo) (hidden []scenarios.Result) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	plan := r.plan
	plan.Started, plan.Swept = terminal.Started, terminal.Swept
	plan.Finished = func(i int, result scenarios.Result) {
		if ctx.Err() != nil {
			return
		}
		live.Add(i, result)
		if r.judged != nil {
			r.judged(r.suite.Cases[i], result)
		}
		if slices.Contains(r.rounds[0], i) {
			terminal.Finished(result)
			echo.add(i, result)
		} else {
			result.Hidden = true
			hidden = append(hidden, result)
		}
		if r.failFast && result.Verdict == scenarios.Fail {
			stop()
		}
	}
	if r.sandboxed {
		r.rehearse(ctx, plan)
	} else {
		r.playHere(ctx, plan)
	}
	hasFailed := func(result scenarios.Result) bool { return result.Verdict == scenarios.Fail }
	if len(hidden) < len(r.rounds[1]) && !slices.ContainsFunc(hidden, hasFailed) {
		return nil
	}
	return hidden
}

func (r *testRun) playHere(ctx context.Context, plan steps.Plan) {
	settings := trial.Settings{Options: r.options, Jobs: r.jobs, Overlap: r.overlaps}
	plan.Session = trial.Open(ctx, r.tested, settings)
	plan.Reference = referenceFor(ctx, r.tested, r.suite.Cases[0].Assignment, settings)
	r.suite.RunSome(ctx, r.rounds[0], plan)
	plan.Started, plan.Swept = nil, nil
	r.suite.RunSome(ctx, r.rounds[1], plan)
}
