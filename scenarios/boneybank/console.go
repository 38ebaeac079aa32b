package boneybank

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// timeless rules hold or fail however slow the machine is.
var timeless = []string{"start", "limit", "contract", "linearizable", "equal-answers"}

const (
	numberGroup = "number"
	serverGroup = "server"
)

// A pattern may name the client's id too, which tells nothing new.
var replyGroups = []string{ledger.BalanceField, ledger.ValueField, numberGroup, runner.OpGroup, runner.RoleGroup, serverGroup, "client"}

func playOnConsoles(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	return assignment.OnConsoles(s, timeless, func(stretch time.Duration) (assignment.ConsoleRun, error) {
		plan, err := planConsoles(s, submission.Console, stretch)
		if err != nil {
			return assignment.ConsoleRun{}, err
		}
		transcript, halt := runner.RunConsole(ctx, plan.forRunner(), submission, options)
		return assignment.ConsoleRun{Evidence: plan.judge(transcript, halt), Lag: transcript.Lag, Margin: plan.margin()}, nil
	})
}
