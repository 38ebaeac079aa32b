package explore

import (
	"iter"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// A cut makes a plan smaller in one way, at some place. It reports false if there is no such place.
type cut func(p *plan, at int) bool

// cuts comes in order of how much each is likely to take away.
var cuts = []cut{
	dropLastSlots, dropAll, dropSlot, dropEventsOfSlot, dropEvent, dropOperation, mergeSlots, calmSlot, dropServer, dropExpectation,
}

func dropLastSlots(p *plan, at int) bool {
	if at+1 >= len(p.slots) {
		return false
	}
	p.slots = p.slots[:at+1]
	return true
}

// dropAll takes one kind of thing out of every slot.
func dropAll(p *plan, at int) bool {
	for i := range p.slots {
		s := &p.slots[i]
		switch at {
		case 0:
			s.events, s.cut = slices.DeleteFunc(s.events, func(e event) bool { return e.fault != nil }), false
		case 1:
			s.state, p.unenforced = scenarios.Slot{}, false
		case 2:
			s.events = nil
		case 3:
			p.unenforced = false
		}
	}
	return at < 4
}

func dropSlot(p *plan, at int) bool {
	if len(p.slots) == 1 || at >= len(p.slots) {
		return false
	}
	p.slots = slices.Delete(p.slots, at, at+1)
	return true
}

// mergeSlots moves a slot's events into the next one.
func mergeSlots(p *plan, at int) bool {
	if at+1 >= len(p.slots) {
		return false
	}
	p.slots[at+1].events = slices.Concat(p.slots[at].events, p.slots[at+1].events)
	return dropSlot(p, at)
}

func dropEventsOfSlot(p *plan, at int) bool {
	if at >= len(p.slots) {
		return false
	}
	p.slots[at].events = nil
	return true
}

// events yields the slot and the index of each event.
func (p *plan) events() iter.Seq2[*slot, int] {
	return func(yield func(*slot, int) bool) {
		for i := range p.slots {
			for j := range p.slots[i].events {
				if !yield(&p.slots[i], j) {
					return
				}
			}
		}
	}
}

func dropEvent(p *plan, at int) bool {
	for s, i := range p.events() {
		if at--; at < 0 {
			s.events = slices.Delete(s.events, i, i+1)
			return true
		}
	}
	return false
}

func dropOperation(p *plan, at int) bool {
	for s, i := range p.events() {
		if ops := s.events[i].ops; len(ops) > 1 {
			if at < len(ops) {
				s.events[i].ops = slices.Delete(slices.Clone(ops), at, at+1)
				return true
			}
			at -= len(ops)
		}
	}
	return false
}

// calmSlot takes away one freeze, suspicion or cut.
func calmSlot(p *plan, at int) bool {
	for i := range p.slots {
		s := &p.slots[i]
		for _, list := range []*[]string{&s.state.Frozen, &s.state.Suspected} {
			if at < len(*list) {
				*list = without(*list, (*list)[at])
				return true
			}
			at -= len(*list)
		}
		if s.cut || s.state.Suspicions != nil {
			if at--; at < 0 {
				s.cut, s.state.Suspicions = false, nil
				return true
			}
		}
	}
	return false
}

// dropServer takes the last server of a large tier, which works only if nothing names it any more.
func dropServer(p *plan, at int) bool {
	last := len(p.servers) - 1
	if at > 0 || last < 3 || p.servers[last-3].Role != p.servers[last].Role {
		return false
	}
	p.servers = p.servers[:last]
	return true
}

func dropExpectation(p *plan, at int) bool {
	if at >= len(p.expects) {
		return false
	}
	p.expects = slices.Delete(slices.Clone(p.expects), at, at+1)
	return true
}

// size counts all that a cut can take away.
func (p *plan) size() int {
	size := len(p.servers) + len(p.expects)
	if p.unenforced {
		size++
	}
	for _, s := range p.slots {
		size += 1 + len(s.state.Frozen) + len(s.state.Suspected) + len(s.state.Suspicions)
		if s.cut {
			size++
		}
		for _, e := range s.events {
			size += max(1, len(e.ops))
		}
	}
	return size
}

// shrink applies cuts for as long as the plan still fails, and returns each stage, the smallest last.
func shrink(p *plan, fails func(*plan) bool, stop func() bool) []*plan {
	stages := []*plan{p}
	for before := 0; before != len(stages); {
		before = len(stages)
		for _, cut := range cuts {
			for at := 0; !stop(); {
				smaller := p.clone()
				if !cut(smaller, at) {
					break
				}
				if smaller.size() < p.size() && fails(smaller) {
					p, stages = smaller, append(stages, smaller)
				} else {
					at++
				}
			}
		}
	}
	return stages
}
