package commit

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// mustAnswer holds once a participant that the client can talk with must have decided.
func mustAnswer(s *scenarios.Scenario) assignment.AnswerRule {
	// Equal requests of one moment have one outlook, which keeps a looping script cheap.
	type moment struct {
		client, text string
		slot, turn   int
	}
	outlooks := map[moment]*outlook{}
	return func(op *scenarios.Operation, slot int, open func(from, to string) bool, premised bool) bool {
		key := moment{op.Client, op.Text, op.Slot, faults.Turn(s, op)}
		if outlooks[key] == nil {
			outlooks[key] = newOutlook(s, op)
		}
		o := outlooks[key]
		o.followTo(slot, s.Expect)
		return premised || o.any(func(id string) bool {
			return o.of[id].may.within(decided) && faults.Joins([]string{op.Client, id}, open)
		})
	}
}

// followTo works the outlook out as far as a slot, given some expectations.
func (o *outlook) followTo(slot int, given []scenarios.Expectation) {
	for o.slot < slot {
		o.nextSlot()
		for _, e := range given {
			if e.Kind == States && e.Subject == o.op.Client && o.op.Number == 1 && e.Slots.Contains(o.slot) {
				o.assume(e)
			}
		}
	}
}

func undueStates(s *scenarios.Scenario, h *scenarios.History, place int) string {
	e := s.Expect[place]
	first := slices.IndexFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Client == e.Subject })
	if first < 0 {
		return ""
	}
	o := newOutlook(s, h.Operations[first])
	for slot := e.Slots.First; slot <= e.Slots.Last; slot++ {
		o.followTo(slot, s.Expect[:place])
		for _, id := range e.Servers {
			if others := o.of[id].may &^ statesOf(e.OneOf); others != 0 {
				return fmt.Sprintf("at the end of slot %d the rules also allow %s to be %s", slot, id, textfile.List(others.names(), "or"))
			}
		}
	}
	return ""
}
