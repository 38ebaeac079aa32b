package boneybank

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// observe asks only for what the original statement does. On the last run, it leaves out the expectations that
// count on operations being asked for in their own slots, if they could not be.
func (t *bankClient) observe(outcome console.Outcome, isLast bool) check.Observation {
	s, h := t.played, outcome.History
	inOrder := func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		return ledger.InClientOrder(s, h, time.Now().Add(check.Budget))
	}
	rules := []check.Rule{oneValuePerSlot, valuesWereProposed, boneyHadMajority, bankHadMajority, inOrder, shownAnswersAgree, changesHadChains, startsNothingWhileFrozen}
	if t.hearsSwaps {
		rules = append(rules, bankHadLease)
	} else if !slices.ContainsFunc(requestsOf(s), isSwap) {
		rules = append(rules, notTooEarly(t.outlooks))
	}
	shows := func(e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
		if outcome.Overran && isLast && e.Kind != scenarios.Unanswered {
			return e, nil
		}
		return t.shows(h, e)
	}
	return check.Observation{Run: outcome.Run, Scenario: s, Breaches: check.All(rules, s, h), Shows: shows, Remarks: outcome.Habits.Notes()}
}

func (t *bankClient) shows(h *scenarios.History, e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
	s := t.played
	isTimed := !inAnySlot(s, func(slot int) bool { return isContested(s, slot) })
	loops := slices.ContainsFunc(s.Clients, func(c scenarios.Client) bool { return c.Loop })
	switch {
	case len(s.Faults) > 0 && e.Kind != scenarios.Custom:
		// What a held message keeps from happening depends on the design. The rules judge every answer.
		return e, nil
	case e.Kind == scenarios.Unanswered:
		return e, withoutLateSwaps(h)
	case e.Kind == scenarios.Custom:
	case !isTimed && !keptOrder(h), !isTimed && e.Kind == scenarios.Answered, loops:
		return e, nil
	case e.Kind == scenarios.Sees:
		e = check.OnlyCells(h, e, func(op *scenarios.Operation, column string) bool {
			return column == scenarios.SlotColumn && isTimed || column != scenarios.SlotColumn && isShown(op, column)
		})
	case e.Kind == Primary && (!isTimed || !t.hearsSwaps && !s.Checkpoint):
		return e, nil
	}
	return e, h
}

// withoutLateSwaps leaves out the calls about a slot that was asked about in an earlier one. A server that freezes
// itself keeps what it is sent meanwhile, so it may wake to know that decision.
func withoutLateSwaps(h *scenarios.History) *scenarios.History {
	fresh := *h
	fresh.Operations = slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool {
		return isSwap(op.Request) && slices.ContainsFunc(h.Operations, func(other *scenarios.Operation) bool {
			return other.Slot < op.Slot && other.Args[slotField] == op.Args[slotField]
		})
	})
	return &fresh
}

func isShown(op *scenarios.Operation, column string) bool {
	return op.First() == nil || op.First().Result[column] != ""
}

// keptOrder holds if every operation was answered in the slot in which it was asked for.
func keptOrder(h *scenarios.History) bool {
	return !slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool {
		return op.Origin == scenarios.FromClient && (op.First() == nil || op.First().Slot > op.Slot)
	})
}

// shownAnswersAgree is check.EqualAnswers for replies of which some leave a field out.
func shownAnswersAgree(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	var alike scenarios.History
	for op := range answeredByBank(h) {
		same := *op
		same.Answers = slices.DeleteFunc(slices.Clone(op.Answers), func(answer scenarios.Answer) bool {
			return !slices.Equal(slices.Sorted(maps.Keys(answer.Result)), slices.Sorted(maps.Keys(op.First().Result)))
		})
		alike.Operations = append(alike.Operations, &same)
	}
	return check.EqualAnswers(s, &alike)
}

// changesHadChains leaves out what may have changed nothing, since the statement lets a primary answer that alone.
func changesHadChains(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	var changes scenarios.History
	for _, op := range h.Operations {
		took := op.Op == ledger.Withdraw && op.First() != nil && op.First().Result[ledger.ValueField] == op.Args[ledger.AmountField]
		if op.Op == compareAndSwap || op.Op == ledger.Deposit || took {
			changes.Operations = append(changes.Operations, op)
		}
	}
	finding := answersHadChains(s, &changes)
	for op := range answeredByBank(&changes) {
		finding = cmp.Or(finding, chain.HeardFromTier(s, op, roles[0]))
	}
	return finding
}

// startsNothingWhileFrozen lets a frozen server reply, since many acknowledge a call and keep it for later.
func startsNothingWhileFrozen(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	return check.SilentWhileFrozen(s, &scenarios.History{Messages: slices.DeleteFunc(slices.Clone(h.Messages), func(m scenarios.Message) bool { return m.Response })})
}
