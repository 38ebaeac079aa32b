package dadtkv

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// observe asks only for what the original statement does. That names no slot for an answer, so tables are judged
// only if the run went as the scenario tells it. In any other run, serializability says which values are right.
func (c *submitter) observe(outcome console.Outcome, renumbered bool) check.Observation {
	s, h := c.played, outcome.History
	// The statement lets a manager answer a read alone, under its lease.
	writing := &scenarios.History{Operations: slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool {
		return !commits(op) || writesOf(op) == nil
	})}
	o := check.Observation{Run: outcome.Run, Scenario: s, Breaches: check.All([]check.Rule{serializable}, s, h), Remarks: outcome.Habits.Notes()}
	o.Breaches = append(o.Breaches, check.All([]check.Rule{commitsHadMajority, commitsHadChains, leaseManagersTookPart}, s, writing)...)
	o.Shows = func(e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
		switch {
		case e.Kind == scenarios.Custom:
			return e, h
		case len(s.Faults) > 0:
			// What a held message keeps from happening depends on the design.
		case e.Kind == scenarios.Unanswered, e.Kind == NoCommit:
			return e, writing
		case outcome.Overran || !wentAsTold(s, h):
		case e.Kind == FinalValue && c.Audit() != nil:
			return e, h
		case e.Kind == scenarios.Sees && !renumbered:
			return check.OnlyCells(h, e, showsAll), h
		}
		return e, nil
	}
	return o
}

// showsAll holds for a result in which every key that was read has a value, or is known to have none.
func showsAll(op *scenarios.Operation, column string) bool {
	if column != valuesField || !commits(op) {
		return column != scenarios.SlotColumn
	}
	read, _ := parseValues(op.First().Result[valuesField])
	return !slices.ContainsFunc(transactionOf(op.Request).reads, func(key string) bool { return read[key].Key == "" })
}

// wentAsTold holds if every transaction committed, one after another, in the order in which the scenario has them.
func wentAsTold(s *scenarios.Scenario, h *scenarios.History) bool {
	var before *scenarios.Operation
	var slot, turn int
	for _, op := range h.Operations {
		if !commits(op) || !showsAll(op, valuesField) || before != nil && op.Call < before.First().At {
			return false
		}
		before = op
		if op.Origin != scenarios.FromClient {
			continue
		}
		client := s.Client(op.Client)
		if assignment.Scripted(*client) {
			return false
		}
		step := client.Steps[op.Number-1]
		if step.Slot < slot || step.Slot == slot && step.Turn < turn || !s.Running(op.Slot, cmp.Or(op.At, op.Server)) {
			return false
		}
		slot, turn = step.Slot, step.Turn
	}
	return true
}

func leaseManagersTookPart(s *scenarios.Scenario, h *scenarios.History) (finding *scenarios.Finding) {
	for _, op := range h.Operations {
		finding = cmp.Or(finding, chain.HeardFromTier(s, op, roles[1]))
	}
	return finding
}
