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
	// base, if set, is a written scenario. The plan then only adds the faults of its slots, and the count of a sweep.
	base  *scenarios.Scenario
	count int
}

type slot struct {
	state scenarios.Slot
	// cut breaks all connections at its start.
	cut    bool
	events []event
	// leader is the server at which its trouble was aimed.
	leader   string
	isShaken bool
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
	if p.base != nil {
		return p.reorder(name), nil
	}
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
			note(b.AddFault(p.faultOf(e, i+1)))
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

func (p *plan) faultOf(e event, slot int) scenarios.Fault {
	fault := *e.fault
	fault.Slots = scenarios.Span{First: slot, Last: min(slot+e.lasts, len(p.slots))}
	return fault
}

// rewrite replaces each fault by any number of others.
func (p *plan) rewrite(replace func(scenarios.Fault) []scenarios.Fault) *plan {
	c := p.clone()
	for i, s := range p.slots {
		c.slots[i].events = nil
		for _, e := range s.events {
			if e.fault == nil {
				c.slots[i].events = append(c.slots[i].events, e)
				continue
			}
			for _, f := range replace(p.faultOf(e, i+1)) {
				c.slots[i].events = append(c.slots[i].events, event{fault: &f, lasts: e.lasts})
			}
		}
	}
	return c
}

// withoutUnfired drops the faults whose message never came in a run, and the links on which it did not.
func (p *plan) withoutUnfired(h *scenarios.History) *plan {
	return p.rewrite(func(f scenarios.Fault) []scenarios.Fault {
		if !f.Picks() {
			return []scenarios.Fault{f}
		}
		f.To = slices.DeleteFunc(slices.Clone(f.To), func(to string) bool {
			return !slices.ContainsFunc(h.Incidents, func(i scenarios.Incident) bool { return i.IsOf(f) && i.To[0] == to })
		})
		return []scenarios.Fault{f}[:min(1, len(f.To))]
	})
}

// withoutNames picks the same messages of a run by their places alone, for programs whose methods have other names.
func (p *plan) withoutNames(h *scenarios.History) *plan {
	return p.rewrite(func(f scenarios.Fault) (unnamed []scenarios.Fault) {
		if !f.Picks() {
			return []scenarios.Fault{f}
		}
		for _, i := range h.Incidents {
			if i.IsOf(f) {
				unnamed = append(unnamed, scenarios.Fault{Kind: f.Kind, From: f.From, To: i.To, Pick: scenarios.Pick{Place: i.Place}})
			}
		}
		return unnamed
	})
}
