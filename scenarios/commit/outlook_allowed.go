package commit

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// allow adds every state that some right implementation may enter in this slot.
func (o *outlook) allow(links *faults.Links) {
	reach := map[string][]string{}
	for _, id := range o.ids {
		if links.Up(id) {
			reach[id] = links.Reach(id)
		}
	}
	hears := func(id, from string) bool { return slices.Contains(reach[from], id) }
	for grown := true; grown; {
		grown = false
		for id := range reach {
			p, before := o.of[id], *o.of[id]
			p.may |= o.ownSteps(id, hears) | o.learned(id, hears, links)
			p.voteMayBeIn = p.voteMayBeIn || id == o.coordinator || p.may.has(mayReady) && links.IsOpen(id, o.coordinator)
			grown = grown || *p != before
		}
	}
}

// learned is what a participant may be told by others. Anyone passes a decision on, but only a
// coordinator, old or new, brings others to PRECOMMIT.
func (o *outlook) learned(id string, hears func(id, from string) bool, links *faults.Links) (more states) {
	for _, other := range o.ids {
		if other == id || !hears(id, other) {
			continue
		}
		if !o.of[id].may.within(decided) {
			more |= o.of[other].may & decided
		}
		leads := !o.of[other].restarted && (other == o.coordinator || o.isGone(other, o.coordinator))
		if leads && o.of[id].may.has(mayReady) && links.IsOpen(other, id) {
			more |= o.of[other].may & mayPrecommit
		}
	}
	return more
}

func (o *outlook) ownSteps(id string, hears func(id, from string) bool) (more states) {
	p, vetoed := o.of[id], slices.Contains(vetoes(o.op.Request), id)
	// Someone that it hears may ask it, or may have taken over.
	alarmed := o.any(func(other string) bool {
		return hears(id, other) && (o.of[other].restarted || o.suspects(other, o.coordinator) || o.slot >= o.op.Slot+timeout)
	})
	if p.may.has(mayInit) {
		more |= when(vetoed || alarmed || len(o.scenario.Suspects(o.slot, id)) > 0, mayAbort)
		more |= when(!vetoed && o.scenario.Leader(o.slot, id) == id, mayWait)
		more |= when(!vetoed && id != o.coordinator, mayReady)
	}
	if p.may.has(mayWait) {
		more |= when(alarmed || o.any(func(other string) bool { return o.suspects(id, other) && !o.of[other].voteIsIn }), mayAbort)
		if id == o.coordinator && o.all(func(other string) bool { return o.of[other].voteMayBeIn }) {
			more |= when(o.op.Op == twoPhase, mayCommit) | when(o.op.Op == threePhase, mayPrecommit)
		}
	}
	if o.op.Op == threePhase && p.may.has(uncertain) {
		more |= o.thirdPhase(id, hears)
	}
	return more
}

// thirdPhase is what an uncertain participant may decide as the coordinator, old or new.
func (o *outlook) thirdPhase(id string, hears func(id, from string) bool) states {
	p := o.of[id]
	gone := func(other string) bool { return o.isGone(id, other) }
	if p.restarted {
		together := o.all(func(other string) bool { return o.of[other].restarted && hears(id, other) })
		surelyAhead := o.any(func(other string) bool { return o.of[other].atStart.within(mayPrecommit | mayCommit) })
		maybeAhead := o.any(func(other string) bool { return o.of[other].may.has(mayPrecommit) })
		return when(together && !surelyAhead, mayAbort) | when(together && maybeAhead, mayCommit)
	}
	if id != o.coordinator && !gone(o.coordinator) {
		return 0
	}
	surelyAhead := func(other string) bool { return !gone(other) && o.of[other].atStart.within(mayPrecommit|mayCommit) }
	allAhead := o.all(func(other string) bool { return gone(other) || o.of[other].may.has(mayPrecommit) })
	anyAhead := o.any(func(other string) bool { return !gone(other) && hears(id, other) && o.of[other].may.has(mayPrecommit) })
	return when(p.may.has(mayReady) && !o.any(surelyAhead), mayAbort) | when(anyAhead, mayPrecommit) | when(allAhead, mayCommit)
}

// isGone says whether another is gone in a participant's eyes.
func (o *outlook) isGone(id, other string) bool {
	return o.suspects(id, other) || o.of[other].restarted
}

func when(holds bool, set states) states {
	if holds {
		return set
	}
	return 0
}
