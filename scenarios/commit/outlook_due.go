package commit

import (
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
	if o.scenario.Leader(o.slot, id) == id && !p.restarted {
		p.may &^= mayInit
	}
	allVoted := id == o.coordinator && !p.restarted && o.all(func(other string) bool { return o.of[other].voteIsIn })
	if allVoted {
		p.may &^= mayWait
	}
	if o.slot >= p.upSince+timeout {
		p.may &^= mayInit | when(id == o.coordinator, mayWait)
	}
}

// demandOfGroup has those that a participant does not suspect decide, if they are a closed group. If it may
// be blocked, they must only get as far as their votes.
func (o *outlook) demandOfGroup(id string, links *faults.Links) {
	group := slices.DeleteFunc(slices.Clone(o.ids), func(other string) bool { return o.suspects(id, other) })
	agrees := func(member string) bool {
		return o.all(func(other string) bool { return o.suspects(member, other) != slices.Contains(group, other) })
	}
	closed := faults.Joins(group, links.IsOpen) && !slices.ContainsFunc(group, func(member string) bool {
		return !agrees(member) || !links.IsOpen(o.op.Client, member) && o.of[member].atStart.has(mayInit)
	})
	unblocks := func(member string) bool {
		p := o.of[member]
		return !p.atStart.has(uncertain) && o.slot > o.op.Slot || p.may.within(decided) ||
			!p.restarted && (o.op.Op == threePhase || o.scenario.Leader(o.op.Slot, member) == member)
	}
	if !closed {
		return
	}
	ends := decided
	if len(group) < len(o.ids) && !slices.ContainsFunc(group, unblocks) {
		ends |= uncertain
	}
	coordinatorIsBack := slices.Contains(group, o.coordinator) && o.of[o.coordinator].restarted
	for _, member := range group {
		p := o.of[member]
		mayLinger := p.missed && p.atStart.has(mayInit) || coordinatorIsBack && member != o.coordinator
		if !mayLinger || o.slot >= o.steadySince+timeout {
			p.may &= ends
		}
	}
}
