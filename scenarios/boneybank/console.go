package boneybank

import (
	"context"
	"errors"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

const (
	numberGroup = "number"
	serverGroup = "server"
)

// A pattern may name the client's id too, which tells nothing new.
var replyGroups = []string{ledger.BalanceField, ledger.ValueField, numberGroup, runner.OpGroup, runner.RoleGroup, serverGroup, "client"}

// playOnConsoles calls the submission's own methods. Where those are not known, it reads what its clients print.
func playOnConsoles(ctx context.Context, s *scenarios.Scenario, a console.Attempt) check.Observation {
	o := playByCalls(ctx, s, a)
	if o.Stop == nil || o.Stop.Rule != console.Guess || !a.Manifest.HasPatterns() {
		return o
	}
	plan, err := planConsoles(s, a.Manifest, a.Pace(console.Habits{}))
	if err != nil {
		return console.NotApplicable(err)
	}
	return plan.observe(a.RunLines(ctx, plan.forRunner()))
}

func playByCalls(ctx context.Context, s *scenarios.Scenario, a console.Attempt) check.Observation {
	played := stage(s)
	bound, doubt := a.Bind(operations)
	if doubt != nil {
		return check.Observation{Stop: doubt}
	}
	missing := slices.IndexFunc(operations, func(op calls.Operation) bool { return op.Name != compareAndSwap && bound[op.Name] == nil })
	callsBoney := slices.ContainsFunc(requestsOf(played), isSwap)
	if missing >= 0 && played.Group(bank) != nil {
		return check.Observation{Stop: a.Missing(operations[missing].Name)}
	}
	err := beyondStatement(s)
	if callsBoney && bound[compareAndSwap] == nil {
		err = errors.New("it calls Boney directly, and no method could be identified as compareAndSwap")
	}
	if err != nil {
		return console.NotApplicable(err)
	}
	var probed console.Probed[manners]
	if missing < 0 {
		probed = probeBank(ctx, a, configFor(s, console.Pace{}).Servers)
	}
	if callsBoney && probed.Manners.swapsElsewhere {
		return console.NotApplicable(errors.New("it calls Boney directly, and Boney's replies do not contain the decided value"))
	}
	if played.Group(bank) == nil && (probed.Failure() != nil || !probed.Manners.hearsSwaps) {
		probed = probeBoney(ctx, a, s.Servers)
	}
	if probed.Failure() != nil {
		return *probed.Failure()
	}
	pace := a.Pace(probed.Habits)
	newClient := func() *bankClient { return newBankClient(probed.Manners, played, configFor(s, pace)) }
	err = newClient().beyondCalls()
	if err != nil {
		return console.NotApplicable(err)
	}
	return newClient().observe(runClients(ctx, a, pace, newClient), pace.IsLast)
}
