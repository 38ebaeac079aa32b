package explore

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// outages is for servers that elect their own leaders, so that no schedule can aim at one. In each slot
// another server is taken out, and clients go on asking it too.
func (g *generator) outages() {
	counted := map[string]int{}
	var mortal []string
	for _, role := range g.assignment.Roles {
		size := 3
		if role.Sizes != nil {
			size = role.Sizes[g.random.IntN(len(role.Sizes))*g.random.IntN(2)]
		}
		for range size {
			g.servers = append(g.servers, scenarios.Server{ID: role.ID(counted[role.Prefix]), Role: role.Name})
			g.tier = append(g.tier, g.servers[len(g.servers)-1].ID)
			if !role.NeverFails {
				mortal = append(mortal, g.servers[len(g.servers)-1].ID)
			}
			counted[role.Prefix]++
		}
	}
	g.setting = &scenarios.Scenario{Servers: g.servers, Schedule: make(scenarios.Schedule, slotsPerRun)}
	g.draw = g.assignment.Workload(g.setting, g.random)
	o := &outages{generator: g, mortal: mortal}
	g.unenforced = g.assignment.Contract.AnnouncesFreezes && g.chance(50)
	for number := 1; number <= slotsPerRun; number++ {
		g.slots = append(g.slots, o.slot(number))
	}
}

type outages struct {
	*generator
	// mortal lists the servers that may fail.
	mortal, crashed []string
	visitors        int
}

func (o *outages) slot(number int) slot {
	a, victim := o.assignment, o.victim()
	if a.Failures.Restarts {
		o.crashed = slices.DeleteFunc(o.crashed, func(string) bool { return o.chance(70) })
	}
	s := slot{state: scenarios.Slot{Crashed: slices.Clone(o.crashed)}}
	isUp := !slices.Contains(o.crashed, victim)
	mayCrash := a.Failures.Crashes && isUp && (a.Failures.Restarts || 2*(len(o.crashed)+1) < len(o.tier))
	kind, roll := a.Contract.Faults[o.random.IntN(len(a.Contract.Faults))], o.random.IntN(100)
	switch {
	case number == 1 || len(o.tier) == 1 || o.mortal == nil:
	case o.freezes(roll) && isUp:
		s.state.Frozen = []string{victim}
	case o.unenforced:
	case roll < 30 && mayCrash:
		o.crashed, s.state.Crashed = append(o.crashed, victim), append(s.state.Crashed, victim)
	case roll < 40 && mayCrash && number < slotsPerRun:
		o.crashed = append(o.crashed, victim)
		s.events = []event{{fault: &scenarios.Fault{Kind: scenarios.Crash, From: []string{victim}, Count: o.random.IntN(3 * len(o.tier))}}}
	case roll < 65 && slices.Contains(a.Contract.Faults, scenarios.Partition):
		s.events = []event{{fault: o.linkFault(scenarios.Partition, victim), lasts: o.random.IntN(2)}}
	default:
		s.events = []event{{fault: o.linkFault(kind, victim)}}
	}
	if a.Contract.Steered {
		s.state.Suspected = slices.Concat(s.state.Frozen, s.state.Crashed, []string{victim}[:o.random.IntN(2)])
	}
	for range 4 + o.random.IntN(4) {
		s.events = append(s.events, o.moment(number, victim))
	}
	return s
}

// victim is any server if none may fail, since clients still ask it.
func (o *outages) victim() string {
	if o.mortal == nil {
		return o.one(o.tier)
	}
	return o.one(o.mortal)
}

// freezes is likelier where a freeze is only announced, since no other fault goes with that.
func (o *outages) freezes(roll int) bool {
	if o.assignment.Contract.AnnouncesFreezes {
		return o.unenforced && roll < 60
	}
	return o.assignment.Failures.Freezes && roll < 20
}

func (o *outages) linkFault(kind scenarios.FaultKind, victim string) *scenarios.Fault {
	f := &scenarios.Fault{Kind: kind, From: []string{victim}}
	switch kind {
	case scenarios.Double, scenarios.Repeat:
		f.From = []string{o.one(o.speaking)}
	case scenarios.Hold:
		f.From, f.To = without(o.tier, victim), f.From
	case scenarios.Partition, scenarios.Cut:
		f.To = without(o.tier, victim)
	}
	return f
}

// moment mostly sends a client of its own to the victim, since that one may wait for long.
func (o *outages) moment(number int, victim string) (e event) {
	for range 1 + o.random.IntN(4)/3*(1+o.random.IntN(2)) {
		op := assignment.Pinned{Client: o.one([]string{"A", "B", "C"}), Request: o.draw(number)}
		if op.Request.At == victim && o.chance(75) {
			o.visitors++
			op.Client = fmt.Sprint("V", o.visitors)
		}
		e.ops, o.speaking = append(e.ops, op), append(o.speaking, op.Client)
	}
	return e
}
