// Package agenda is the scenario clock's view of the clients: who asks for what, and when. It is
// pure, so a run and a prediction of that run agree.
package agenda

import (
	"cmp"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// OperationsPerSlot sets the cost of a scripted operation: one hundredth of a slot. Without a cost
// a looping script with no waits would never see the slot end. Pinned operations are free.
const OperationsPerSlot = 100

// Ask is an operation that a client asks for now.
type Ask struct {
	Client  string
	Number  int
	Request scenarios.Request
}

// Agenda tracks the scenario time and each client's place in its steps.
type Agenda struct {
	scenario *scenarios.Scenario
	slot     int
	now      time.Duration
	cursors  []cursor
}

type cursor struct {
	client *scenarios.Client
	// next is the index of the next operation, or len(client.Steps) after the last.
	next  int
	ready time.Duration
	asked int
	busy  bool
	// isAside is set while it waits for something that is not among its steps.
	isAside bool
}

// New returns the agenda before the first slot.
func New(s *scenarios.Scenario) *Agenda {
	a := &Agenda{scenario: s, cursors: make([]cursor, len(s.Clients))}
	for i := range s.Clients {
		c := &a.cursors[i]
		c.client = &s.Clients[i]
		if slices.ContainsFunc(c.client.Steps, func(step scenarios.Step) bool { return !step.IsWait() }) {
			a.skipWaits(c)
		} else {
			c.next = len(c.client.Steps)
		}
	}
	return a
}

// Now is the scenario time, counted from the start of slot 1.
func (a *Agenda) Now() time.Duration {
	return a.now
}

// StartOf is the scenario time at which a slot begins.
func (a *Agenda) StartOf(slot int) time.Duration {
	return time.Duration(slot-1) * a.scenario.SlotLength
}

// BeginSlot jumps to the start of a slot.
func (a *Agenda) BeginSlot(slot int) {
	a.slot, a.now = slot, a.StartOf(slot)
}

// Next jumps to the next moment of this slot at which clients ask for something, and returns
// their operations, or nil if there is no such moment. Those clients then wait to be Answered.
// In the healing slot loops have stopped, and all other steps run to their end.
func (a *Agenda) Next() []Ask {
	var first []*cursor
	for i := range a.cursors {
		c := &a.cursors[i]
		if !a.mayAsk(c) {
			continue
		}
		if first == nil || a.compare(c, first[0]) < 0 {
			first = []*cursor{c}
		} else if a.compare(c, first[0]) == 0 {
			first = append(first, c)
		}
	}
	var asks []Ask
	for _, c := range first {
		a.now = a.moment(c)
		c.busy = true
		c.asked++
		asks = append(asks, Ask{Client: c.client.ID, Number: c.asked, Request: c.client.Steps[c.next].Request})
	}
	return asks
}

// Precedes says whether a turn of this slot comes before whatever Next would return.
func (a *Agenda) Precedes(turn int) bool {
	for i := range a.cursors {
		if c := &a.cursors[i]; a.mayAsk(c) && a.moment(c) == a.now {
			if step := c.client.Steps[c.next]; step.Slot < a.slot || step.Turn < turn {
				return false
			}
		}
	}
	return true
}

// Answered lets a waiting client go on.
func (a *Agenda) Answered(client string) {
	for i := range a.cursors {
		c := &a.cursors[i]
		switch {
		case c.client.ID != client || !c.busy:
		case c.isAside:
			c.busy, c.isAside = false, false
		default:
			c.busy, c.ready = false, a.now
			if c.client.Steps[c.next].Slot == 0 {
				c.ready += a.scenario.SlotLength / OperationsPerSlot
			}
			c.next++
			a.skipWaits(c)
		}
	}
}

func (a *Agenda) skipWaits(c *cursor) {
	steps := c.client.Steps
	for ; ; c.next++ {
		if c.next == len(steps) && c.client.Loop {
			c.next = 0
		}
		if c.next == len(steps) || !steps[c.next].IsWait() {
			return
		}
		// Time after the schedule means nothing, and many long waits would overflow.
		c.ready = min(c.ready+steps[c.next].Wait, a.StartOf(a.scenario.HealingSlot()))
	}
}

func (a *Agenda) mayAsk(c *cursor) bool {
	switch {
	case c.busy || c.next == len(c.client.Steps):
		return false
	case a.slot >= a.scenario.HealingSlot():
		return !c.client.Loop
	}
	return a.moment(c) < a.StartOf(a.slot+1)
}

func (a *Agenda) moment(c *cursor) time.Duration {
	return max(a.now, c.ready, a.StartOf(c.client.Steps[c.next].Slot))
}

func (a *Agenda) compare(x, y *cursor) int {
	first, second := x.client.Steps[x.next], y.client.Steps[y.next]
	return cmp.Or(cmp.Compare(a.moment(x), a.moment(y)), cmp.Compare(first.Slot, second.Slot), cmp.Compare(first.Turn, second.Turn))
}

// Exceeds says whether a run in which every answer comes at once has more operations than limit.
func Exceeds(s *scenarios.Scenario, limit int) bool {
	for i := range s.Clients {
		alone := *s
		alone.Clients = s.Clients[i : i+1]
		a := New(&alone)
		for slot := 1; slot <= s.HealingSlot(); slot++ {
			for a.BeginSlot(slot); a.Next() != nil; a.Answered(s.Clients[i].ID) {
				if limit--; limit < 0 {
					return true
				}
			}
		}
	}
	return false
}

// Counts gives the number of a client's operations in each slot of the schedule, if every answer comes at once.
func Counts(s *scenarios.Scenario, client scenarios.Client) []int {
	alone := *s
	alone.Clients = []scenarios.Client{client}
	a, counts := New(&alone), make([]int, len(s.Schedule))
	for slot := range counts {
		for a.BeginSlot(slot + 1); a.Next() != nil; a.Answered(client.ID) {
			counts[slot]++
		}
	}
	return counts
}

// Interject has a client ask for something that is not among its steps. The client may be new, and must not be waiting.
func (a *Agenda) Interject(client string, request scenarios.Request) Ask {
	place := slices.IndexFunc(a.cursors, func(c cursor) bool { return c.client.ID == client })
	if place < 0 {
		place = len(a.cursors)
		a.cursors = append(a.cursors, cursor{client: &scenarios.Client{ID: client}})
	}
	c := &a.cursors[place]
	c.busy, c.isAside = true, true
	c.asked++
	return Ask{Client: client, Number: c.asked, Request: request}
}

// Remains says whether Next would return anything.
func (a *Agenda) Remains() bool {
	return slices.ContainsFunc(a.cursors, func(c cursor) bool { return a.mayAsk(&c) })
}
