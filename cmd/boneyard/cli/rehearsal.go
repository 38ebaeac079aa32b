package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

// rehearsal holds the flags with which test runs a submission as grade would.
type rehearsal struct {
	sandboxed, fetch bool
	mirrors          []string
	sandbox          sandbox.Sandbox
	limits           sandbox.Limits
	// graded is a student's folder in a grading folder, and origin what that remembers.
	graded  string
	origin  *grading.Origin
	discard func()
}

func (r *rehearsal) addRehearsalFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&r.sandboxed, "sandbox", false, "run a copy of the submission as grade does, each server with a network and folders of its own")
	cmd.Flags().BoolVar(&r.fetch, "fetch", false, "with --sandbox, download the dependencies before the build")
	cmd.Flags().StringVar(&r.graded, "graded", "", "with --sandbox, run the work that has this `folder` in a grading folder, with its features and settings")
	r.limits = defaultLimits
	addMirrorFlag(cmd, &r.mirrors)
	addSandboxFlags(cmd, &r.sandbox)
}

func (r *rehearsal) checkRehearsal(cmd *cobra.Command, submission *runner.Submission) error {
	switch {
	case r.sandboxed && submission.Manifest == nil:
		return textfile.Hintf("name your folder with --submission", "--sandbox is for a submission, and the reference needs none")
	case !r.sandboxed && slices.ContainsFunc([]string{"fetch", "mirror", "user", "expose", "env"}, cmd.Flags().Changed):
		return textfile.Hintf("add --sandbox", "--fetch, --mirror, --user, --expose and --env are settings of the sandbox")
	}
	return checkEnv(r.sandbox.Env)
}

func (r *testRun) newRehearsal(inputs []string) *grading.Class {
	box := r.sandbox
	box.Course = append(slices.Clone(inputs), r.tested.Dir.String())
	if r.origin != nil {
		box.Course = append(box.Course, r.origin.Files()...)
	}
	return &grading.Class{
		Settings:   grading.Settings{Options: r.options, Limits: r.limits, TimeLimit: defaultTimeLimit, Console: r.console},
		Assignment: r.report.Assignment, Sandbox: &box, Store: grading.Store{Dir: r.out}, Jobs: r.jobs, Fetch: r.fetch, Mirrors: r.mirrors,
	}
}

// prepareRehearsal fails where there is no sandbox, since whoever asks for one does not trust the code.
func (r *testRun) prepareRehearsal(ctx context.Context) (err error) {
	r.class.Suite.Packed, err = r.suite.Pack()
	if err != nil {
		return err
	}
	r.report.Sharing, err = r.class.PrepareRehearsal(ctx)
	return withoutSandbox(err, "leave out --sandbox, if the code is your own")
}

// withoutSandbox adds a command's own way out to the error of a machine that has none.
func withoutSandbox(err error, advice string) error {
	var missing sandbox.Missing
	if errors.As(err, &missing) {
		return missing.Or(advice)
	}
	return err
}

func (r *testRun) rehearse(ctx context.Context, plan steps.Plan) {
	unfinished := r.suite.Blanks()
	finished := func(i int, result scenarios.Result) {
		unfinished[i].Verdict = result.Verdict
		result.Repeat = plan.Repeat(r.suite.Cases[i], result)
		plan.Finished(i, result)
	}
	err := r.class.Rehearse(ctx, r.tested, r.rounds, finished)
	for i, result := range unfinished {
		if result.Verdict == "" {
			trial.Amend(&result, scenarios.Errorf("harness", "The sandbox did not run this scenario: %v.", err))
			finished(i, result)
		}
	}
}
