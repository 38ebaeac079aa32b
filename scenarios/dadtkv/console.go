package dadtkv

import (
	"context"
	"fmt"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/existing"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/runner"
)

var (
	replyGroups = []string{valuesField, runner.OpGroup, "client", "server", "number"}
	// timeless rules hold or fail however slow the machine is.
	timeless = []string{"start", "limit", "contract", serializableRule, chain.Rule, existing.TookPart}
)

// playOnConsoles calls the submission's own method. Where that is not known, it reads what its clients print.
func playOnConsoles(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	evidence := playByCalls(ctx, s, submission, options)
	if evidence.Halt == nil || evidence.Halt.Rule != existing.Guess || !submission.Console.HasPatterns() {
		return evidence
	}
	return existing.Confirm(s, submission.Console, timeless, func(pace existing.Pace) (assignment.ConsoleRun, error) {
		plan, err := planConsoles(s, pace)
		if err != nil {
			return assignment.ConsoleRun{}, err
		}
		transcript, halt := runner.RunConsole(ctx, plan.forRunner(), submission, options)
		return assignment.ConsoleRun{Evidence: plan.judge(transcript, halt), Lag: transcript.Lag, Margin: plan.margin()}, nil
	})
}

func playByCalls(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	bound, halt := existing.Bind(submission, operations)
	if halt == nil && bound[transactionOp] == nil {
		halt = existing.Missing(submission, "the transaction")
	}
	if halt != nil {
		return assignment.Evidence{Halt: halt}
	}
	played, renumbered := withoutStatus(s)
	err := beyondStatement(played)
	if err != nil {
		return existing.NotApplicable(err)
	}
	probed := probe(ctx, s.Servers, submission, options)
	if probed.Halt != nil {
		return assignment.Evidence{Halt: probed.Halt}
	}
	if writesAny(played, func(value int64) bool { return strconv.FormatInt(value, 10) == probed.Habits.unset }) {
		return existing.NotApplicable(fmt.Errorf("it writes %s, which this submission also gives for a key that is not set", probed.Habits.unset))
	}
	return existing.Confirm(s, submission.Console, timeless, func(pace existing.Pace) (assignment.ConsoleRun, error) {
		submitter := func() *submitter { return newSubmitter(probed.Habits, played, pace) }
		outcome, halt := runSubmitters(ctx, submission, options, pace, submitter)
		return assignment.ConsoleRun{Evidence: submitter().judge(outcome, halt, renumbered), Lag: outcome.Lag, Margin: paced.Margin(pace.Slot)}, nil
	})
}
