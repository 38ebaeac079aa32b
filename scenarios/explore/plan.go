// Package explore searches random scenarios for a failure, and shrinks it.
package explore

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// plan is a scenario in a form from which parts are easily taken away.
type plan struct {
	assignment *assignment.Assignment
	servers    []scenarios.Server
	slots      []slot
	unenforced bool
	// expects holds the kinds of the assignment's universal expectations that are kept.
	expects []scenarios.Kind
}

type slot struct {
	state scenarios.Slot
	// cut breaks all connections at its start.
	cut    bool
	events []event
}

// event is a fault, or operations that overlap.
type event struct {
	fault *scenarios.Fault
	// lasts counts the further slots in which the fault is in force.
	lasts int
	ops   []assignment.Pinned
}

func (p *plan) clone() *plan {
	c := *p
	c.slots = slices.Clone(p.slots)
	for i := range c.slots {
		c.slots[i].events = slices.Clone(p.slots[i].events)
	}
	return &c
}

func (p *plan) universal(s *scenarios.Scenario) []scenarios.Expectation {
	if p.assignment.Universal == nil {
		return nil
	}
	return p.assignment.Universal(s)
}

// build fails if what was taken away has left the rest without sense.
func (p *plan) build(name string) (*scenarios.Scenario, error) {
	b := p.assignment.NewBuilder()
	b.Scenario.Name, b.Scenario.Servers, b.Scenario.Unenforced = name, slices.Clone(p.servers), p.unenforced
	var err error
	note := func(more error) { err = cmp.Or(err, more) }
	for i, slot := range p.slots {
		note(b.SetSlots(scenarios.Span{First: i + 1, Last: i + 1}, slot.state))
	}
	for i, slot := range p.slots {
		if slot.cut {
			note(b.Cut(i + 1))
		}
		for _, e := range slot.events {
			if e.fault == nil {
				note(b.Pin(i+1, e.ops...))
				continue
			}
			fault := *e.fault
			fault.Slots = scenarios.Span{First: i + 1, Last: min(i+1+e.lasts, len(p.slots))}
			note(b.AddFault(fault))
		}
	}
	for _, e := range p.universal(b.Scenario) {
		if slices.Contains(p.expects, e.Kind) {
			note(b.Expect(e))
		}
	}
	if err != nil {
		return nil, err
	}
	return b.Finish()
}
