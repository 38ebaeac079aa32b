package explore

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// A cut makes a plan smaller in one way, at some place. It reports false if there is no such place.
type cut func(p *plan, at int) bool

// batchSize smaller plans are tried at once.
const batchSize = 4

// cuts comes in order of how much each is likely to take away.
var cuts = []cut{
	dropSlots(8), dropSlots(4), dropSlots(2), dropAll, dropSlots(1), dropFaults(8), dropOperations(16), dropFaults(3), dropOperations(4),
	dropFaults(1), dropOperations(1), calmSlot, shortenFault, mergeSlots, dropServer, dropExpectations,
}

// dropSlots takes some in a row, from the last on, since those after a failure cannot matter.
func dropSlots(count int) cut {
	return func(p *plan, at int) bool {
		end := len(p.slots) - at*count
		if end <= 0 || len(p.slots) <= count {
			return false
		}
		p.slots = slices.Delete(p.slots, max(0, end-count), end)
		return true
	}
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

// mergeSlots moves a slot's events into the next one.
func mergeSlots(p *plan, at int) bool {
	if at+1 >= len(p.slots) {
		return false
	}
	p.slots[at+1].events = slices.Concat(p.slots[at].events, p.slots[at+1].events)
	p.slots = slices.Delete(p.slots, at, at+1)
	return true
}

func dropFaults(count int) cut {
	return func(p *plan, at int) bool {
		seen := 0
		for i := range p.slots {
			p.slots[i].events = slices.DeleteFunc(p.slots[i].events, func(e event) bool {
				if e.fault != nil {
					seen++
				}
				return e.fault != nil && (seen-1)/count == at
			})
		}
		return at*count < seen
	}
}

// shortenFault ends one with its first slot.
func shortenFault(p *plan, at int) bool {
	for i, s := range p.slots {
		for j, e := range s.events {
			if e.lasts == 0 || i == len(p.slots)-1 {
				continue
			}
			if at == 0 {
				s.events[j].lasts = 0
				return true
			}
			at--
		}
	}
	return false
}

// dropOperations takes some in a row, from the last on, since those after a failure cannot matter.
func dropOperations(count int) cut {
	return func(p *plan, at int) bool {
		seen := 0
		for _, s := range slices.Backward(p.slots) {
			for i, e := range slices.Backward(s.events) {
				s.events[i].ops = slices.DeleteFunc(slices.Clone(e.ops), func(assignment.Pinned) bool {
					seen++
					return (seen-1)/count == at
				})
			}
		}
		return at*count < seen && (count == 1 || count < seen)
	}
}

// tidy drops the events that have lost their operations, and the faults of the clients that have nothing left to ask.
func (p *plan) tidy() {
	known := map[string]bool{}
	for _, server := range p.servers {
		known[server.ID] = true
	}
	for _, s := range p.slots {
		for _, e := range s.events {
			for _, op := range e.ops {
				known[op.Client] = true
			}
		}
	}
	for i := range p.slots {
		p.slots[i].events = slices.DeleteFunc(p.slots[i].events, func(e event) bool {
			return e.fault == nil && len(e.ops) == 0 || e.fault != nil && !known[e.fault.From[0]]
		})
	}
}

// calmSlot takes away one freeze, crash, suspicion or cut.
func calmSlot(p *plan, at int) bool {
	for i := range p.slots {
		s := &p.slots[i]
		for _, list := range []*[]string{&s.state.Frozen, &s.state.Crashed, &s.state.Suspected} {
			if at < len(*list) {
				id := (*list)[at]
				*list = without(*list, id)
				s.state.Suspected = without(s.state.Suspected, id)
				return true
			}
			at -= len(*list)
		}
		if s.cut || s.state.Suspicions != nil {
			if at == 0 {
				s.cut, s.state.Suspicions = false, nil
				return true
			}
			at--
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
	role := p.assignment.Roles[slices.Index(p.assignment.RoleNames(), p.servers[last].Role)]
	p.servers = p.servers[:last]
	size := len((&scenarios.Scenario{Servers: p.servers}).Group(role.Name))
	return role.Sizes == nil || slices.Contains(role.Sizes, size)
}

func dropExpectations(p *plan, at int) bool {
	p.expects = nil
	return at == 0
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
			size += max(1, len(e.ops)) + e.lasts
		}
	}
	return size
}

// shrink applies cuts for as long as the plan still fails, and returns each stage, the smallest last.
// firstFailing gets up to batch smaller plans at once, and returns the place of one or -1.
func shrink(p *plan, batch int, firstFailing func([]*plan) int, stop func() bool) []*plan {
	stages, passed, cuts := []*plan{p}, map[string]bool{}, cuts
	if p.base != nil {
		cuts = []cut{dropFaults(1)}
	}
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
		if p.base == nil {
			smaller.tidy()
		}
		key := smaller.key()
		if smaller.size() < p.size() && key != "" && !passed[key] {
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
	return keyOf(s)
}

func keyOf(s *scenarios.Scenario) string {
	// All plans of one search have the same Order, which would print as its address.
	c := *s
	c.Order = nil
	return fmt.Sprint(c)
}
