package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// reach says who must be served in a slot, given who is awake and which links are open.
type reach struct {
	scenario *scenarios.Scenario
	// faults counts the scenario's, since a person may add one within a slot.
	slot, faults           int
	banks, boneys, leaders []string
	// The majorities are of the whole tiers.
	bankMajority, boneyMajority int
	// open is not asked in a slot without faults.
	disturbed bool
	open      func(from, to string) bool
	// known holds what has been worked out since the links last changed. It is asked again at every answer.
	known       []conclusion
	linkChanges int
}

type question struct {
	tier, subject string
	clients       int
}

type conclusion struct {
	question
	holds bool
}

// useLinks takes 0 for the count of changes if that is not known.
func (r *reach) useLinks(open func(from, to string) bool, changes int) {
	if changes == 0 || changes != r.linkChanges {
		r.known = r.known[:0]
	}
	r.open, r.linkChanges = open, changes
}

func (r *reach) recall(q question, workOut func() bool) bool {
	for i := range r.known {
		if r.known[i].question == q {
			return r.known[i].holds
		}
	}
	holds := workOut()
	r.known = append(r.known, conclusion{q, holds})
	return holds
}

func (r *reach) boneyServes(caller string) bool {
	return r.recall(question{boney, caller, 0}, func() bool { return r.leadersCanFinish(caller) })
}

// bankServes takes all the clients or none.
func (r *reach) bankServes(primary string, clients []scenarios.Client) bool {
	return r.recall(question{bank, primary, len(clients)}, func() bool { return r.primaryHasMajority(primary, clients) })
}

func newReach(s *scenarios.Scenario, slot int) *reach {
	return &reach{
		scenario: s, slot: slot, faults: len(s.Faults), banks: awake(s, slot, bank), boneys: awake(s, slot, boney), leaders: boneyLeaders(s, slot),
		bankMajority: len(s.Group(bank))/2 + 1, boneyMajority: len(s.Group(boney))/2 + 1, disturbed: s.Disturbed(slot),
	}
}

func (r *reach) connected(a, b string) bool {
	return !r.disturbed || a == b || r.open(a, b) && r.open(b, a)
}

// leadersCanFinish holds if some leader can be heard, and each such one can finish: one that cannot
// hear its majority may still keep the others from theirs.
func (r *reach) leadersCanFinish(caller string) (serves bool) {
	for _, leader := range r.leaders {
		followers, heard := 0, len(r.boneys) == 1
		for _, id := range r.boneys {
			if r.connected(leader, id) {
				followers++
			}
			heard = heard || id != leader && (!r.disturbed || r.open(leader, id))
		}
		if heard && (followers < r.boneyMajority || !r.connected(leader, caller)) {
			return false
		}
		serves = serves || heard
	}
	return serves
}

// primaryHasMajority holds if the primary has a majority that knows of its lease. A server may wait for a
// client's own copy of a request before it goes on, so it counts only if all the clients reach it.
func (r *reach) primaryHasMajority(primary string, clients []scenarios.Client) bool {
	able := func(id string) bool {
		cutOff := func(client scenarios.Client) bool { return !r.connected(client.ID, id) }
		return r.connected(primary, id) && r.boneyServes(id) && !slices.ContainsFunc(clients, cutOff)
	}
	if !slices.Contains(r.banks, primary) || !able(primary) {
		return false
	}
	followers := 0
	for _, id := range r.banks {
		if followers < r.bankMajority && able(id) {
			followers++
		}
	}
	return followers >= r.bankMajority
}
