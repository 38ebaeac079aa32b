package commit

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// The states, and the fields of the event that reports one.
const (
	commit = "COMMIT"
	abort  = "ABORT"

	changeKind  = "state"
	stateField  = "state"
	serialField = "serial"
)

func isDecision(state string) bool {
	return state == commit || state == abort
}

// story is all that was heard of one transaction.
type story struct {
	op *scenarios.Operation
	// changes is in the order of arrival.
	changes []scenarios.Event
}

func serialOf(op *scenarios.Operation) string {
	return serialText(op.Client, int64(op.Number))
}

// stories is in the order of the calls. Strays are the events about anything else.
func stories(h *scenarios.History) (all []*story, strays []scenarios.Event) {
	bySerial := map[string]*story{}
	for _, op := range h.Operations {
		bySerial[serialOf(op)] = &story{op: op}
		all = append(all, bySerial[serialOf(op)])
	}
	for _, e := range h.Events {
		if told := bySerial[e.Fields[serialField]]; told != nil {
			told.changes = append(told.changes, e)
		} else if e.Kind != scenarios.Started {
			strays = append(strays, e)
		}
	}
	return all, strays
}

// decisions lists every time that a participant reported or answered one, in order.
func (t *story) decisions() []scenarios.Event {
	decided := slices.DeleteFunc(slices.Clone(t.changes), func(e scenarios.Event) bool { return !isDecision(e.Fields[stateField]) })
	for _, answer := range t.op.Answers {
		decided = append(decided, scenarios.Event{Server: answer.From, At: answer.At, Slot: answer.Slot, Past: answer.Past, Fields: scenarios.Fields{stateField: answer.Result[outcomeField]}})
	}
	slices.SortStableFunc(decided, func(a, b scenarios.Event) int { return cmp.Compare(a.At, b.At) })
	return decided
}

func (t *story) first(state string) *scenarios.Event {
	decided := t.decisions()
	if i := slices.IndexFunc(decided, func(e scenarios.Event) bool { return e.Fields[stateField] == state }); i >= 0 {
		return &decided[i]
	}
	return nil
}

// stateAt is a participant's last by the end of a slot. It is INIT before any.
func (t *story) stateAt(server string, slot int) string {
	state := "INIT"
	for _, e := range t.changes {
		if e.Server == server && e.Slot <= slot {
			state = e.Fields[stateField]
		}
	}
	return state
}
