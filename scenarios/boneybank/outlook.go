package boneybank

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// outlook is what the schedule alone says of a slot, whichever way the races go.
type outlook struct {
	// candidates lists the servers that may be elected.
	candidates []string
	// due is set if the bank must answer, whoever wins.
	due bool
	// earliest is the first slot in which the bank could answer what is asked in this one.
	earliest int
}

// proposals lists the leaders of some bank servers, and some more ids, in order and once each.
func proposals(s *scenarios.Scenario, slot int, proposers, more []string) []string {
	ids := slices.Clone(more)
	for _, id := range proposers {
		ids = append(ids, s.Leader(slot, id))
	}
	return slices.DeleteFunc(s.Group(bank), func(id string) bool { return !slices.Contains(ids, id) })
}

// outlooks is indexed by slot, up to the healing slot. It works backwards, since a slot without an
// election depends on those after it.
func outlooks(s *scenarios.Scenario) []outlook {
	banks := s.Group(bank)
	all := make([]outlook, s.HealingSlot()+1)
	nextAwake, nextLease := make([]int, len(banks)), 0
	// A server that elects late may propose its leader of any slot up to the next due election.
	var lateProposals []string
	for slot := s.HealingSlot(); slot >= 1; slot-- {
		o, up := &all[slot], awake(s, slot, bank)
		if electionIsDue(s, slot) {
			o.candidates, lateProposals = proposals(s, slot, up, nil), proposals(s, slot, banks, nil)
		} else {
			lateProposals = proposals(s, slot, banks, lateProposals)
			o.candidates = lateProposals
		}
		isAwake := func(id string) bool { return slices.Contains(up, id) }
		isFrozen := func(id string) bool { return !isAwake(id) }
		o.due = electionIsDue(s, slot) && hasMajority(s, bank, only(slot)) && !slices.ContainsFunc(o.candidates, isFrozen)
		if hasMajority(s, boney, only(slot)) && slices.ContainsFunc(o.candidates, isAwake) {
			nextLease = slot
		}
		for i, id := range banks {
			if isAwake(id) {
				nextAwake[i] = slot
			}
		}
		o.earliest = max(nextLease, slices.Sorted(slices.Values(nextAwake))[len(banks)/2])
	}
	return all
}

func remarks(s *scenarios.Scenario, slot int) (clauses []string) {
	say := func(format string, args ...any) { clauses = append(clauses, fmt.Sprintf(format, args...)) }
	switch leaders := boneyLeaders(s, slot); {
	case !hasMajority(s, boney, only(slot)):
		say("Boney has no majority (%d of %d awake), so no bank server gets a lease", len(awake(s, slot, boney)), len(s.Group(boney)))
	case len(leaders) == 0:
		say("Boney's leader, %s, is frozen but not suspected, so no election is due", s.Leader(slot, awake(s, slot, boney)[0]))
	case len(leaders) > 1:
		say("Boney servers %s are competing leaders", textfile.List(leaders, "and"))
	}
	up := awake(s, slot, bank)
	if banks := len(s.Group(bank)); banks > 0 && !s.Checkpoint && !hasMajority(s, bank, only(slot)) {
		say("the bank has no majority (%d of %d awake)", len(up), banks)
	}
	if !electionIsDue(s, slot) {
		return clauses
	}
	candidates := proposals(s, slot, up, nil)
	if len(candidates) > 1 {
		say("bank servers %s compete to become primary", textfile.List(candidates, "and"))
	}
	for _, id := range candidates {
		if !s.Active(slot, id) {
			say("bank server %s is frozen but not suspected, so it can be elected although it cannot order any operation", id)
		}
	}
	return clauses
}
