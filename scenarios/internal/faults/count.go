package faults

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// Carry is Passage for a message, which counts towards a fault if it would pass. It returns what the message
// sets off. By default a freeze or a crash comes with the one message too many, rather than
// with the last that passes, which lets the server get as far as it can with nobody hearing of it.
func (l *Links) Carry(from, to string, m Message) (state State, fired *scenarios.Incident) {
	l.mu.Lock()
	defer l.mu.Unlock()
	state = l.passage(from, to, m.Number)
	if state != Open || l.scenario.Server(to) == nil {
		return state, nil
	}
	fired = l.pick(from, to, m)
	if fired != nil {
		return Held, fired
	}
	link := scenarios.Link{From: from, To: to}
	isRepeat := l.discounts[link] > 0
	if isRepeat {
		l.discounts[link]--
	}
	tooMany := l.count(from, scenarios.BeforeNext, isRepeat)
	if tooMany != nil {
		return l.passage(from, to, m.Number), IncidentOf(tooMany)
	}
	return Open, IncidentOf(l.count(from, scenarios.AfterMessage, isRepeat))
}

// Discount keeps one message on a link from counting towards a sweep.
func (l *Links) Discount(from, to string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.discounts[scenarios.Link{From: from, To: to}]++
}

// Counted is the number of messages or answers that have counted towards a sweep.
func (l *Links) Counted() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.counted
}

// Answered counts a server's answer to a client, and returns the fault that it sets off.
func (l *Links) Answered(server string) *scenarios.Fault {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.count(server, scenarios.AfterAnswer, false)
}

func (l *Links) count(server string, trigger scenarios.Trigger, isRepeat bool) (fired *scenarios.Fault) {
	for _, a := range l.active {
		if !a.Counts() || a.Trigger != trigger || a.From[0] != server || a.left < 0 || a.Swept && isRepeat {
			continue
		}
		if a.Swept {
			l.counted++
		}
		a.left--
		if a.left < trigger.FirstCount() {
			a.left, fired, l.fired = -1, &a.Fault, true
			l.changes++
		}
	}
	return fired
}

// IsCounting says whether a freeze or a crash that ends with this slot still waits for messages.
func (l *Links) IsCounting() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.active, func(a *active) bool {
		return a.Counts() && a.Trigger != scenarios.AfterAnswer && a.left >= 0 && a.Slots.Last == l.slot
	})
}

// EndSlot sets off the crashes that no message has, and returns the servers of all of this slot's.
func (l *Links) EndSlot() (crashed []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, a := range l.active {
		if a.Kind == scenarios.Crash {
			a.left, crashed = -1, append(crashed, a.From[0])
			l.changes++
		}
	}
	return crashed
}

// Fired says whether a message has set off a freeze or a crash.
func (l *Links) Fired() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.fired
}
