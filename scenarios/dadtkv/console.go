package dadtkv

import (
	"context"
	"fmt"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

var (
	replyGroups = []string{valuesField, runner.OpGroup, "client", "server", "number"}
)

// playOnConsoles calls the submission's own method. Where that is not known, it reads what its clients print.
func playOnConsoles(ctx context.Context, s *scenarios.Scenario, a console.Attempt) check.Observation {
	o := playByCalls(ctx, s, a)
	if o.Stop == nil || o.Stop.Rule != console.Guess || !a.Manifest.HasPatterns() {
		return o
	}
	plan, err := planConsoles(s, a.Pace(console.Habits{}))
	if err != nil {
		return console.NotApplicable(err)
	}
	return plan.observe(a.RunLines(ctx, plan.forRunner()))
}

func playByCalls(ctx context.Context, s *scenarios.Scenario, a console.Attempt) check.Observation {
	bound, doubt := a.Bind(operations)
	if doubt == nil && bound[transactionOp] == nil {
		doubt = a.Missing("the transaction")
	}
	if doubt != nil {
		return check.Observation{Stop: doubt}
	}
	played, renumbered := withoutStatus(s)
	err := beyondStatement(played)
	if err != nil {
		return console.NotApplicable(err)
	}
	probed := probe(ctx, s.Servers, a)
	if probed.Failure() != nil {
		return *probed.Failure()
	}
	if writesAny(played, func(value int64) bool { return strconv.FormatInt(value, 10) == probed.Manners.unset }) {
		return console.NotApplicable(fmt.Errorf("it writes %s, which this submission also gives for a key that is not set", probed.Manners.unset))
	}
	pace := a.Pace(probed.Habits)
	newClient := func() *submitter { return newSubmitter(probed.Manners, played, pace) }
	return newClient().observe(runSubmitters(ctx, a, pace, newClient), renumbered)
}
