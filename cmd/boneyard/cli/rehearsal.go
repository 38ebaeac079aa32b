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
	"github.com/boneyard/boneyard/steps"
)

// rehearsal holds the flags with which test runs a submission as grade would.
type rehearsal struct {
	sandboxed, fetch bool
	sandbox          sandbox.Sandbox
}

func (r *rehearsal) addRehearsalFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&r.sandboxed, "sandbox", false, "run a copy of the submission as grade does, each server with a network and folders of its own")
	cmd.Flags().BoolVar(&r.fetch, "fetch", false, "with --sandbox, download the dependencies before the build")
	addSandboxFlags(cmd, &r.sandbox)
}

func (r *rehearsal) checkRehearsal(cmd *cobra.Command, submission *runner.Submission) error {
	switch {
	case r.sandboxed && submission.Manifest == nil:
		return textfile.Hintf("name your folder with --submission", "--sandbox is for a submission, and the reference needs none")
	case !r.sandboxed && slices.ContainsFunc([]string{"fetch", "user", "expose", "env"}, cmd.Flags().Changed):
		return textfile.Hintf("add --sandbox", "--fetch, --user, --expose and --env are settings of the sandbox")
	}
	return checkEnv(r.sandbox.Env)
}

// rehearse returns a report's Sharing, and false if the machine has no sandbox and the scenarios are still to be run.
func (r *rehearsal) rehearse(ctx context.Context, suite *steps.Suite, rounds [2][]int, plan steps.Plan, assignment string) (sharing string, ran bool) {
	class := &grading.Class{
		Settings:   grading.Settings{Options: plan.Options, Limits: defaultLimits, TimeLimit: defaultTimeLimit},
		Assignment: assignment, Sandbox: &r.sandbox, Jobs: plan.Jobs, Fetch: r.fetch,
	}
	unfinished := suite.Blanks()
	finished := func(i int, result scenarios.Result) {
		unfinished[i].Verdict = result.Verdict
		result.Repeat = plan.Repeat(suite.Cases[i])
		plan.Finished(i, result)
	}
	var err error
	class.Suite.Packed, err = suite.Pack()
	if err == nil {
		sharing, err = class.Rehearse(ctx, plan.Submission, rounds, finished)
	}
	if errors.Is(err, grading.ErrNoSandbox) {
		printProblems(textfile.Problems{{Warning: true, Cause: "this machine has no sandbox, so the submission runs without one", Hint: "boneyard doctor says what is missing"}})
		return grading.ErrNoSandbox.Error(), false
	}
	for i, result := range unfinished {
		if result.Verdict == "" {
			result.Findings = []scenarios.Finding{scenarios.Errorf("harness", "The sandbox did not run this scenario: %v.", err)}
			result.Conclude()
			finished(i, result)
		}
	}
	return sharing, true
}
