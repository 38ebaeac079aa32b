package boneybank

import (
	"context"
	"errors"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/existing"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// timeless rules hold or fail however slow the machine is.
var timeless = []string{"start", "limit", "contract", "linearizable", "equal-answers", "one-value", "proposed", chain.Rule, existing.TookPart}

const (
	numberGroup = "number"
	serverGroup = "server"
)

// A pattern may name the client's id too, which tells nothing new.
var replyGroups = []string{ledger.BalanceField, ledger.ValueField, numberGroup, runner.OpGroup, runner.RoleGroup, serverGroup, "client"}

// playOnConsoles calls the submission's own methods. Where those are not known, it reads what its clients print.
func playOnConsoles(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	evidence := playByCalls(ctx, s, submission, options)
	if evidence.Halt == nil || evidence.Halt.Rule != existing.Guess || !submission.Console.HasPatterns() {
		return evidence
	}
	return existing.Confirm(s, submission.Console, timeless, func(pace existing.Pace) (assignment.ConsoleRun, error) {
		plan, err := planConsoles(s, submission.Console, pace)
		if err != nil {
			return assignment.ConsoleRun{}, err
		}
		transcript, halt := runner.RunConsole(ctx, plan.forRunner(), submission, options)
		return assignment.ConsoleRun{Evidence: plan.judge(transcript, halt), Lag: transcript.Lag, Margin: plan.margin()}, nil
	})
}

func playByCalls(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	played := stage(s)
	bound, halt := existing.Bind(submission, operations)
	if halt != nil {
		return assignment.Evidence{Halt: halt}
	}
	missing := slices.IndexFunc(operations, func(op calls.Operation) bool { return op.Name != compareAndSwap && bound[op.Name] == nil })
	callsBoney := slices.ContainsFunc(requestsOf(played), isSwap)
	if missing >= 0 && played.Group(bank) != nil {
		return assignment.Evidence{Halt: existing.Missing(submission, operations[missing].Name)}
	}
	err := beyondStatement(s)
	if callsBoney && bound[compareAndSwap] == nil {
		err = errors.New("it calls Boney directly, and no method could be identified as compareAndSwap")
	}
	if err != nil {
		return existing.NotApplicable(err)
	}
	var probed existing.Probed[manners]
	if missing < 0 {
		probed = prober{submission, options}.bank(ctx, onWall(s, existing.Pace{}).Servers)
	}
	if callsBoney && probed.Habits.swapsElsewhere {
		return existing.NotApplicable(errors.New("it calls Boney directly, and Boney's replies do not contain the decided value"))
	}
	if played.Group(bank) == nil && (probed.Halt != nil || !probed.Habits.hearsSwaps) {
		probed = prober{submission, options}.boney(ctx, s.Servers)
	}
	if probed.Halt != nil {
		return assignment.Evidence{Halt: probed.Halt}
	}
	return existing.Confirm(s, submission.Console, timeless, func(pace existing.Pace) (assignment.ConsoleRun, error) {
		wall := onWall(s, pace)
		teller := func() *teller { return newTeller(probed.Habits, played, wall) }
		err := teller().beyondCalls()
		if err != nil {
			return assignment.ConsoleRun{}, err
		}
		outcome, halt := runTellers(ctx, submission, options, pace, teller)
		return assignment.ConsoleRun{Evidence: teller().judge(outcome, halt, pace.IsLast), Lag: outcome.Lag, Margin: paced.Margin(wall.SlotLength)}, nil
	})
}
