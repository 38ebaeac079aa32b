package check

import (
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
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

// Joint judges an expectation of that kind.
func Joint(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	var getting []string
	var last []*scenarios.Operation
	for _, client := range e.Clients {
		ops := operationsOf(h, client)
		if len(ops) == 0 {
			continue
		}
		op := ops[len(ops)-1]
		last = append(last, op)
		if slices.Contains(e.OneOf, cell(op, op.First(), e.Subject)) {
			getting = append(getting, client)
		}
	}
	if e.Least <= len(getting) && len(getting) <= e.Most {
		return nil
	}
	finding := Breach(Expected, "%d of the clients %s got %s %s, and not %s.",
		len(getting), textfile.List(e.Clients, "and"), e.Subject, textfile.List(e.OneOf, "or"), DescribeBounds(e))
	for _, op := range last {
		finding.Blame(op)
		finding.Detail += fmt.Sprintf("%s: %s\n", op, textfile.Shorten(cell(op, op.First(), e.Subject), maxCell))
	}
	return finding
}

// DescribeBounds gives such as "exactly 1", for a joint expectation.
func DescribeBounds(e scenarios.Expectation) string {
	switch e.Least {
	case e.Most:
		return fmt.Sprint("exactly ", e.Most)
	case 0:
		return fmt.Sprint("at most ", e.Most)
	}
	return fmt.Sprint("at least ", e.Least)
}

// MessageBound judges an expectation of that kind.
func MessageBound(s *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	var sent []time.Duration
	for _, m := range h.Messages {
		isChosen := (e.Servers == nil || slices.Contains(e.Servers, m.From)) && (e.Slots == scenarios.Span{} || e.Slots.Contains(m.Slot))
		if isChosen && s.Server(m.From) != nil && s.Server(m.To) != nil {
			sent = append(sent, m.Sent)
		}
	}
	if len(sent) <= e.Most {
		return nil
	}
	finding := Breach(Expected, "%d messages were sent, and at most %d may be.", len(sent), e.Most)
	finding.Moment = sent[e.Most]
	return finding
}
