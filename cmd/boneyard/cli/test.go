package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/steps"
)

type testFlags struct {
	judging
	suiteFlags
	rehearsal
}

func testCommand() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test [FEATURE or DIR...]",
		Short: "Run features against one submission, and score it",
		Long:  "Run features against one submission, and score it. Without arguments the built-in suite runs.",
		Example: "  boneyard test\n" +
			"  boneyard test --submission ./my-bank --tags @checkpoint\n" +
			"  boneyard test exam/failover.feature --name frozen\n" +
			"  boneyard test exam/failover.feature:12",
		RunE: f.run,
	}
	f.addFlags(cmd)
	f.addSuiteFlags(cmd, "scenarios run")
	cmd.Flags().BoolVar(&f.showHidden, "show-hidden", false, "show hidden scenarios like any other, in the output and in the report")
	f.addRehearsalFlags(cmd)
	return cmd
}

func (f *testFlags) run(cmd *cobra.Command, paths []string) error {
	if err := f.loadRubric(); err != nil {
		return err
	}
	submission, a, err := f.submission(f.assignment)
	if err != nil {
		return err
	}
	suite, err := f.loadWhole(paths, a)
	if err == nil {
		err = f.choose(suite, paths)
	}
	if err != nil {
		return err
	}
	printProblems(append(suite.Problems(), suite.Undue()...))
	ctx := cmd.Context()
	report := &scenarios.Report{Submission: submission.Name, Assignment: a.Name, Scenarios: suite.Blanks()}
	rounds := f.rubric.Rounds(report.Scenarios)
	if f.showHidden {
		rounds = [2][]int{slices.Concat(rounds[0], rounds[1])}
	}
	err = f.checkRehearsal(cmd, submission)
	if err != nil {
		return err
	}
	err = f.noteGuesses(submission, a, report)
	if err != nil {
		return err
	}
	return f.judge(ctx, report, f.rubric, len(rounds[0]), func(terminal *reports.Terminal) {
		plan := steps.Plan{Submission: submission, Options: f.options, Jobs: f.jobs, Started: terminal.Started}
		plan.Flags = givenFlags(cmd, "submission", "scripts", "patience", "realtime", "jitter", "jitter-seed", "sandbox", "fetch")
		if a != catalog.All()[0] {
			plan.Flags = append(plan.Flags, "--assignment", cmp.Or(f.assignment, a.Name))
		}
		plan.Finished = func(i int, result scenarios.Result) {
			if ctx.Err() == nil && (f.showHidden || !report.Scenarios[i].Hidden) {
				terminal.Finished(result)
			}
			report.Scenarios[i] = result
		}
		if f.sandboxed && f.rehearse(ctx, suite, rounds, plan, report) {
			return
		}
		plan.Unfit = submission.Prepare(ctx, f.options)
		suite.RunSome(ctx, rounds[0], plan)
		plan.Started = nil
		suite.RunSome(ctx, rounds[1], plan)
	})
}
