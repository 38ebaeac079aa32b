package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// predict is for a config's scenario, whose clients follow scripts.
func predict(s *scenarios.Scenario) (expect []scenarios.Expectation) {
	all, slots := outlooks(s), len(s.Schedule)
	for _, span := range scenarios.Fold(slots, func(a, b int) bool { return slices.Equal(all[a].candidates, all[b].candidates) }) {
		expect = append(expect, scenarios.Expectation{Kind: Primary, Slots: span, OneOf: all[span.First].candidates})
	}
	due := func(slot int) bool { return all[slot].due }
	earliest := func(slot int) int { return all[slot].earliest }
	if s.Checkpoint {
		due = func(slot int) bool { return electionIsDue(s, slot) }
		earliest = func(slot int) int { return earliestElection(s, slot) }
	}
	for _, span := range scenarios.Fold(slots, func(a, b int) bool { return due(a) == due(b) }) {
		if due(span.First) {
			expect = append(expect, scenarios.Expectation{Kind: scenarios.Answered, Slots: span})
		}
	}
	for _, span := range scenarios.Fold(slots, func(a, b int) bool { return earliest(a) == earliest(b) && earliest(b) > b }) {
		if before := earliest(span.First); before > span.First {
			expect = append(expect, scenarios.Expectation{Kind: scenarios.Unanswered, Slots: span, Before: before})
		}
	}
	if s.Checkpoint {
		return expect
	}
	return append(expect, predictOutputs(s, all)...)
}

// earliestElection is the first slot in which Boney could answer a checkpoint's calls of this one.
// A caller that is behind asks for old slots, which a minority may answer, so then it is this slot.
func earliestElection(s *scenarios.Scenario, slot int) int {
	callers := awake(s, slot, bank)
	behind := func(id string) bool { return slot > 1 && (!s.Active(slot-1, id) || !boneyMustAnswer(s, slot-1)) }
	if hasMajority(s, boney, only(slot)) || len(callers) == 0 || slices.ContainsFunc(callers, behind) {
		return slot
	}
	woken := map[string]bool{}
	for ; ; slot++ {
		for _, id := range awake(s, slot, boney) {
			woken[id] = true
		}
		if len(woken) > len(s.Group(boney))/2 {
			return slot
		}
	}
}
