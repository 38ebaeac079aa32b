package dadtkv

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/existing"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
)

// judge asks only for what the original statement does. That names no slot for an answer, so tables are judged
// only if the run went as the scenario tells it. In any other run, serializability says which values are right.
func (c *submitter) judge(outcome paced.Outcome, halt *scenarios.Finding, renumbered bool) assignment.Evidence {
	s, h := c.played, outcome.History
	// The statement lets a manager answer a read alone, under its lease.
	writing := &scenarios.History{Operations: slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool {
		return !commits(op) || writesOf(op) == nil
	})}
	evidence := assignment.Evidence{History: h, Halt: halt}
	evidence.Breaches = append(check.All([]check.Rule{serializable}, s, h), check.All([]check.Rule{commitsHadMajority, commitsHadChains, leaseManagersTookPart}, s, writing)...)
	evidence.Verify = func(e scenarios.Expectation) *scenarios.Finding {
		switch {
		case e.Kind == scenarios.Unanswered:
			return check.Unanswered(s, writing, e)
		case e.Kind == NoCommit:
			return verifyNoCommit(s, writing, e)
		case e.Kind == scenarios.Custom:
			return e.Check(s, h)
		case outcome.Overran || !wentAsTold(s, h):
		case e.Kind == FinalValue && c.Audit() != nil:
			return verifyFinalValue(s, h, e)
		case e.Kind == scenarios.Sees && !renumbered:
			return existing.Sees(h, e, []string{outcomeField, valuesField}, showsAll)
		}
		return existing.Unjudged()
	}
	return evidence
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
		finding = cmp.Or(finding, existing.HeardFromTier(s, op, roles[1]))
	}
	return finding
}
