package vsync

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
)

// deliveriesHadChains holds if a message can have been stable, or flushed, when it was delivered or
// its client was answered. It asks only for the members that have never crashed, who are in every view.
func deliveriesHadChains(v evidence) *scenarios.Finding {
	bySlot := map[int][]string{}
	need := func(op *scenarios.Operation, slot int) chain.Need {
		if bySlot[slot] == nil {
			bySlot[slot] = slices.DeleteFunc(v.scenario.Group(node), func(id string) bool { return v.everCrashed(id, scenarios.Event{Slot: slot}) })
		}
		return chain.Need{Group: bySlot[slot], Count: len(bySlot[slot]), Since: op.Call}
	}
	for _, e := range v.history.Events {
		op := v.messages[e.Fields[messageField]]
		if e.Kind != delivered || op == nil {
			continue
		}
		if finding := need(op, e.Slot).Check(v.scenario, e.Past, "%s %s", e.Server, e); finding != nil {
			return finding
		}
	}
	for _, op := range v.history.Operations {
		if op.First() == nil {
			continue
		}
		if finding := need(op, op.First().Slot).Answers(v.scenario, op); finding != nil {
			return finding
		}
	}
	return nil
}
