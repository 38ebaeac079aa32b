package commit

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// demand takes away every state that all right implementations have left by the end of this slot.
func (o *outlook) demand(links *faults.Links) {
	o.countVotes(links)
	for _, id := range o.ids {
		if links.Up(id) && links.IsOpen(o.op.Client, id) {
			o.demandOfOne(id)
		}
	}
	for _, id := range o.ids {
		if links.Up(id) {
			o.demandOfGroup(id, links)
		}
	}
	if o.slot < o.steadySince+timeout {
		return
	}
	for _, id := range o.ids {
		knows := func(other string) bool {
			return o.of[other].may.within(decided) && faults.Joins([]string{id, other}, links.IsOpen)
		}
		if o.any(knows) {
			o.of[id].may &= decided
		}
	}
}

func (o *outlook) countVotes(links *faults.Links) {
	for id, p := range o.of {
		voted := p.may == mayReady || p.atStart == mayReady
		p.voteIsIn = p.voteIsIn || id == o.coordinator || voted && !p.restarted && links.IsOpen(id, o.coordinator)
	}
}

func (o *outlook) demandOfOne(id string) {
	p := o.of[id]
	p.askedIn = cmp.Or(p.askedIn, o.slot)
	if o.scenario.Leader(o.slot, id) == id && !p.restarted {
		p.may &^= mayInit
	}
	allVoted := id == o.coordinator && !p.restarted && o.all(func(other string) bool { return o.of[other].voteIsIn })
	if allVoted {
		p.may &^= mayWait
	}
	if o.slot >= p.askedIn+timeout {
		p.may &^= mayInit | when(id == o.coordinator, mayWait)
	}
}

// demandOfGroup has those that a participant does not suspect decide, if they are a closed group. If it may
// be blocked, they must only get as far as their votes.
func (o *outlook) demandOfGroup(id string, links *faults.Links) {
	group := slices.DeleteFunc(slices.Clone(o.ids), func(other string) bool { return o.suspects(id, other) })
	if !o.isClosed(group, links) {
		return
	}
	ends := decided
	if len(group) < len(o.ids) && !slices.ContainsFunc(group, o.unblocks) {
		ends |= uncertain
	}
	prompt := slices.DeleteFunc(slices.Clone(group), func(member string) bool {
		return o.slot < o.steadySince+timeout && o.mayAwaitTimeout(member, group)
	})
	for _, member := range prompt {
		o.of[member].may &= ends
	}
}

func (o *outlook) isClosed(group []string, links *faults.Links) bool {
	return faults.Joins(group, links.IsOpen) && !slices.ContainsFunc(group, func(member string) bool {
		agrees := o.all(func(other string) bool { return o.suspects(member, other) != slices.Contains(group, other) })
		return !agrees || !links.IsOpen(o.op.Client, member) && o.of[member].atStart.has(mayInit)
	})
}

// unblocks holds for one that has not voted, knows the decision, or can lead.
func (o *outlook) unblocks(id string) bool {
	p := o.of[id]
	return !p.atStart.has(uncertain) && o.slot > o.op.Slot || p.may.within(decided) ||
		!p.restarted && (o.op.Op == threePhase || o.scenario.Leader(o.op.Slot, id) == id)
}

// mayAwaitTimeout holds if no rule has anyone in its closed group tell a participant sooner.
func (o *outlook) mayAwaitTimeout(id string, group []string) bool {
	p, coordinator := o.of[id], o.of[o.coordinator]
	leaderIsDone := group[0] != o.coordinator && o.of[group[0]].atStart.has(mayAbort)
	switch {
	case p.atStart.has(mayInit) && (p.missed || leaderIsDone):
		return true
	case !slices.Contains(group, o.coordinator):
		return false
	case coordinator.restarted:
		return id != o.coordinator
	}
	voteIsLost := func(member string) bool { return o.of[member].restarted && !o.of[member].voteIsIn }
	return !coordinator.may.within(decided|mayPrecommit) && slices.ContainsFunc(group, voteIsLost)
}
