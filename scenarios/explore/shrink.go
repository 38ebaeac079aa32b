package explore

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// A cut makes a plan smaller in one way, at some place. It reports false if there is no such place.
type cut func(p *plan, at int) bool

// cuts comes in order of how much each is likely to take away.
var cuts = []cut{
	dropLastSlots, dropAll, dropSlot, dropEventsOfSlot, dropOperations(16), dropOperations(8), dropOperations(4), dropOperations(2),
	dropOperations(1), dropFault, mergeSlots, calmSlot, dropServer, dropExpectation,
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

func dropFault(p *plan, at int) bool {
	for i := range p.slots {
		s := &p.slots[i]
		for j, e := range s.events {
			if e.fault == nil {
				continue
			}
			if at--; at < 0 {
				s.events = slices.Delete(s.events, j, j+1)
				return true
			}
		}
	}
	return false
}

// dropOperations takes some in a row, from the last on, since those after a failure cannot matter.
// The faults of a client that is left with nothing to ask go too.
func dropOperations(count int) cut {
	return func(p *plan, at int) bool {
		seen, asking := 0, map[string]bool{}
		for _, s := range slices.Backward(p.slots) {
			for i, e := range slices.Backward(s.events) {
				s.events[i].ops = slices.DeleteFunc(slices.Clone(e.ops), func(op assignment.Pinned) bool {
					dropped := seen/count == at
					seen++
					asking[op.Client] = asking[op.Client] || !dropped
					return dropped
				})
			}
		}
		for i := range p.slots {
			p.slots[i].events = slices.DeleteFunc(p.slots[i].events, func(e event) bool {
				if e.fault == nil {
					return len(e.ops) == 0
				}
				asks, isClient := asking[e.fault.From[0]]
				return isClient && !asks
			})
		}
		return at*count < seen && (count == 1 || count < seen)
	}
}

// calmSlot takes away one freeze, crash, suspicion or cut.
func calmSlot(p *plan, at int) bool {
	for i := range p.slots {
		s := &p.slots[i]
		for _, list := range []*[]string{&s.state.Frozen, &s.state.Crashed, &s.state.Suspected} {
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
		size += 1 + len(s.state.Frozen) + len(s.state.Crashed) + len(s.state.Suspected) + len(s.state.Suspicions)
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
// firstFailing gets up to batch smaller plans at once, and returns the place of one or -1.
func shrink(p *plan, batch int, firstFailing func([]*plan) int, stop func() bool) []*plan {
	stages, passed := []*plan{p}, map[string]bool{}
	for before := 0; before != len(stages); {
		before = len(stages)
		for _, cut := range cuts {
			for from := 0; !stop(); {
				plans, places := candidates(p, cut, from, batch, passed)
				if plans == nil {
					break
				}
				failing := firstFailing(plans)
				for i := 0; i < len(plans) && i != failing; i++ {
					passed[plans[i].key()], from = true, places[i]+1
				}
				if failing >= 0 {
					p, stages = plans[failing], append(stages, plans[failing])
				}
			}
		}
	}
	return stages
}

func candidates(p *plan, cut cut, from, limit int, passed map[string]bool) (plans []*plan, places []int) {
	for at := from; len(plans) < limit; at++ {
		smaller := p.clone()
		if !cut(smaller, at) {
			break
		}
		if key := smaller.key(); smaller.size() < p.size() && key != "" && !passed[key] {
			plans, places = append(plans, smaller), append(places, at)
		}
	}
	return plans, places
}

// key is the same for plans that give the same scenario, and empty for one that gives none.
func (p *plan) key() string {
	s, err := p.build("")
	if err != nil {
		return ""
	}
	return fmt.Sprint(*s)
}
