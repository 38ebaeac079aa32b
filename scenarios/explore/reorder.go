package explore

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// reordering makes the plan of one order of a written scenario's messages. It gives low priority to some links, as PCT does to
// threads. Nothing is held past its slot, so the scenario's expectations stay fair.
func (s Search) reordering(d dice, first []scenarios.Passage) *plan {
	p := &plan{assignment: s.Assignment, base: s.Base, slots: make([]slot, len(s.Base.Schedule)), count: scenarios.MaxSweep}
	if first == nil {
		return p
	}
	sweep := sweepOf(s.Base)
	if sweep >= 0 {
		f, sent := s.Base.Faults[sweep], 0
		for _, m := range first {
			if m.From == f.From[0] && f.Slots.Contains(m.Slot) {
				sent++
			}
		}
		p.count = f.Trigger.FirstCount() + d.IntN(min(sent+1, scenarios.MaxSweep))
	}
	// The first run has shown which links are used.
	for i := range p.slots {
		for range d.IntN(s.Bound + 1) {
			link := first[d.IntN(len(first))].Link
			yield := &scenarios.Fault{Kind: scenarios.Yield, From: []string{link.From}, To: []string{link.To}}
			p.slots[i].events = append(p.slots[i].events, event{fault: yield})
		}
	}
	return p
}

// sweepOf gives the place of a scenario's sweep among its faults, or -1.
func sweepOf(s *scenarios.Scenario) int {
	return slices.IndexFunc(s.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
}

func (p *plan) reorder(name string) *scenarios.Scenario {
	s := *p.base
	s.Name = name
	s.Order = cmp.Or(s.Order, &scenarios.Order{})
	s.Faults = slices.Clone(s.Faults)
	sweep := sweepOf(&s)
	if sweep >= 0 {
		s.Faults[sweep].Count = p.count
	}
	for i, slot := range p.slots {
		for _, e := range slot.events {
			s.Faults = append(s.Faults, p.faultOf(e, i+1))
		}
	}
	slices.SortStableFunc(s.Faults, func(x, y scenarios.Fault) int { return cmp.Or(x.Slots.First-y.Slots.First, x.Turn-y.Turn) })
	return &s
}
