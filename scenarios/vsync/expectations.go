package vsync

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Virtual synchrony's own kinds of expectation.
const (
	// View expects Servers to be in one view of just themselves at the end of each of Slots.
	View scenarios.Kind = "view"
	// Deliveries expects the last process of each of Servers to deliver the texts OneOf, in any order.
	Deliveries scenarios.Kind = "deliveries"
	// NoDelivery expects Servers to deliver nothing in Slots.
	NoDelivery scenarios.Kind = "no_delivery"
)

var kinds = map[scenarios.Kind]assignment.Kind{
	View: {Sentence: "in {slots} the view is {servers}", Example: "in slot 2 the view is P1, P3 and P4",
		Meaning: "Its members have installed this view by the end of the slot.",
		Verify:  verifyView, Undue: undueView},
	Deliveries: {Sentence: "the deliveries at {servers} are {one_of}", Example: "the deliveries at P1 and P2 are hello and bye",
		Meaning: "All that each has delivered since it last started, in any order.",
		Verify:  verifyDeliveries, Undue: undueDeliveries},
	NoDelivery: {Sentence: "nothing is delivered at {servers} in {slots}", Example: "nothing is delivered at P1 and P2 in slot 2",
		Meaning: "Those members report no delivery in that time.",
		Verify:  verifyNoDelivery, Undue: undueSilence},
}

func verifyView(s *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	for slot := e.Slots.First; slot <= e.Slots.Last; slot++ {
		if lack := groupUpTo(h, slot).lacksView(inOrder(s, e.Servers)); lack != "" {
			finding := check.Breach(check.Expected, "at the end of slot %d the view was not %s: %s.", slot, textfile.List(e.Servers, "and"), lack)
			finding.Moment, finding.Hint = h.SlotStarts[slot], hints["due"]
			return finding
		}
	}
	return nil
}

func verifyDeliveries(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	g, want := groupUpTo(h, len(h.SlotStarts)), slices.DeleteFunc(slices.Sorted(slices.Values(e.OneOf)), func(text string) bool { return text == nothing })
	for _, id := range e.Servers {
		var texts []string
		for i := 0; g.latest[id] != nil && i < len(g.latest[id].stays); i++ {
			for _, event := range g.latest[id].stays[i].delivered {
				texts = append(texts, event.Fields[textField])
			}
		}
		if !slices.Equal(slices.Sorted(slices.Values(texts)), want) {
			return check.Breach(check.Expected, "%s delivered %s, not %s.", id, cmp.Or(textfile.Shorten(textfile.List(texts, "and"), 300), nothing), textfile.List(e.OneOf, "and"))
		}
	}
	return nil
}

func verifyNoDelivery(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	for _, event := range h.Events {
		if event.Kind == delivered && e.Slots.Contains(event.Slot) && slices.Contains(e.Servers, event.Server) {
			return check.Breach(check.Expected, "%s %s in slot %d, when no message can be stable.", event.Server, event, event.Slot)
		}
	}
	return nil
}
