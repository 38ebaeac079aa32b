package assignment

import (
	"cmp"

	"github.com/boneyard/boneyard/scenarios"
)

// sampleClient is no server's id among a few.
const sampleClient = "77"

// Sample begins a scenario with three servers of each role, and the first example of a request. It also lists the servers of the
// role that gets this request.
func (a *Assignment) Sample() (b *Builder, asked []string) {
	b = a.NewBuilder()
	places := map[string]int{}
	for _, role := range a.Roles {
		for range 3 {
			_ = b.AddServer(role.ID(places[role.Prefix]), role.Name, "")
			places[role.Prefix]++
		}
	}
	request, _ := a.Requests.Parse(a.Requests.Examples[0])
	_ = b.Pin(1, Pinned{Client: sampleClient, Request: request})
	s := *b.Scenario
	s.Schedule = make(scenarios.Schedule, 1)
	route := a.NewDriver(&s).Route(&scenarios.Operation{Client: sampleClient, Number: 1, Request: request}, func(string) bool { return true })
	return b, s.Group(s.Server(route.Servers[0]).Role)
}

// Allows says whether a scenario can have some part, by trying it on a sample.
func (a *Assignment) Allows(add func(b *Builder, servers []string) error) bool {
	b, servers := a.Sample()
	err := add(b, servers)
	_, unfit := b.Finish()
	return err == nil && unfit == nil
}

// AllowsFault is Allows for a kind of fault.
func (a *Assignment) AllowsFault(kind scenarios.FaultKind) bool {
	return a.Allows(func(b *Builder, servers []string) error {
		f := scenarios.Fault{Kind: kind, Slots: scenarios.Span{First: 1, Last: 1}, From: servers[:1]}
		shape, after := faultShapes[kind], scenarios.Slot{}
		switch {
		case shape.nobody:
			f.From = nil
		case shape.ofClient:
			f.From = []string{sampleClient}
		case kind == scenarios.Crash:
			after = scenarios.Slot{Crashed: f.From, Suspected: f.From}
		case kind == scenarios.Defer:
			f.Pick.Place = 1
		case kind == scenarios.Delay:
			f.Delay = scenarios.SlowDelay
		}
		if shape.to {
			f.To = servers[1:]
		}
		return cmp.Or(b.SetSlots(f.Slots, scenarios.Slot{}), b.SetSlots(scenarios.Span{First: 2, Last: 2}, after), b.AddFault(f))
	})
}
