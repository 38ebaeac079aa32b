package commit

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// States expects the first transaction of the client Subject to be in OneOf at Servers, at the end
// of each of Slots.
const States scenarios.Kind = "states"

var kinds = map[scenarios.Kind]assignment.Kind{
	States: {
		Sentence: "in {slots} the transaction of client {subject} is {either} at {servers}",
		Example:  "in slots 2-3 the transaction of client A is READY at P2 and P3",
		Meaning:  "At the end of each of the slots, for the client's first transaction.",
		Vet:      vetStates, Verify: verifyStates, Undue: undueStates,
	},
}

func vetStates(b *assignment.Builder, e *scenarios.Expectation) (err error) {
	if b.Scenario.Client(e.Subject) == nil {
		return textfile.Hintf("let it start a transaction first", "there is no client %q", e.Subject)
	}
	e.OneOf = slices.Clone(e.OneOf)
	for i := 0; i < len(e.OneOf) && err == nil; i++ {
		e.OneOf[i], err = parseState(e.OneOf[i])
	}
	return err
}

// differs is a participant that is not as expected at the end of a slot, or "".
func (t *story) differs(e scenarios.Expectation, slot int) string {
	if i := slices.IndexFunc(e.Servers, func(id string) bool { return !slices.Contains(e.OneOf, t.stateAt(id, slot)) }); i >= 0 {
		return e.Servers[i]
	}
	return ""
}

func verifyStates(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	all, _ := stories(h)
	i := slices.IndexFunc(all, func(t *story) bool { return t.op.Client == e.Subject })
	if i < 0 {
		return check.Breach(check.Expected, "client %s never started a transaction.", e.Subject)
	}
	for slot := e.Slots.First; slot <= e.Slots.Last; slot++ {
		if id := all[i].differs(e, slot); id != "" {
			finding := check.Breach(check.Expected, "at the end of slot %d, %s was %s on %s, not %s.", slot, id, all[i].stateAt(id, slot), all[i].op, textfile.List(e.OneOf, "or"))
			finding.Moment = h.SlotStarts[slot]
			return finding
		}
	}
	return nil
}
