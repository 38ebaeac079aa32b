package check

import (
	"github.com/boneyard/boneyard/scenarios"
)

// Expected is the rule name of a failed expectation.
const Expected = "expectation"

// Answered judges an expectation of that kind.
func Answered(s *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	for _, op := range h.Operations {
		due := max(op.Slot, e.Slots.First)
		if op.Origin != scenarios.FromClient || op.Lost || due > e.Slots.Last {
			continue
		}
		if answer := op.First(); answer == nil || answer.Slot > due {
			return Breach(Expected, "%s, asked in %s, had no answer by the end of %s.", op, s.SlotName(op.Slot), s.SlotName(due))
		}
	}
	return nil
}

// Unanswered judges an expectation of that kind.
func Unanswered(s *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	for _, op := range h.Operations {
		chosen := op.Origin == scenarios.FromClient && (e.Client == "" || e.Client == op.Client) &&
			(e.Slots == scenarios.Span{} || e.Slots.Contains(op.Slot))
		if answer := op.First(); chosen && answer != nil && answer.Slot < e.Before {
			return Breach(Expected, "%s was answered by server %s in slot %d, but no answer may come before %s.",
				op, answer.From, answer.Slot, s.SlotName(e.Before))
		}
	}
	return nil
}
