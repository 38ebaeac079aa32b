// Package faults works out the state of every link from a scenario's schedule and faults. Real
// runs and simulated ones share it.
package faults

import (
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// State says what a link does with messages.
type State int

const (
	// Held links keep messages until they open.
	Held State = iota
	// Open links deliver.
	Open
	// Down links refuse calls, as a missing server does.
	Down
)

// Links is safe for concurrent use. Before the first slot every link is held.
type Links struct {
	scenario *scenarios.Scenario

	mu   sync.Mutex
	slot int
	// asleep and absent list the servers that are frozen, and those that do not run.
	asleep, absent []string
	active         []*active
	// fired is set once a freeze has happened.
	fired bool
}

type active struct {
	scenarios.Fault
	// left counts the messages that may still pass before a freeze, and is -1 after it.
	left int
}

// New returns the links of a scenario.
func New(s *scenarios.Scenario) *Links {
	return &Links{scenario: s}
}

// BeginSlot ends the faults that are over. It starts none.
func (l *Links) BeginSlot(slot int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.slot, l.asleep, l.absent = slot, nil, nil
	if !l.scenario.Unenforced {
		l.asleep = l.scenario.Schedule.At(slot).Frozen
	}
	for _, server := range l.scenario.Servers {
		if !l.scenario.Running(slot, server.ID) {
			l.absent = append(l.absent, server.ID)
		}
	}
	l.active = slices.DeleteFunc(l.active, func(a *active) bool { return a.Slots.Last < slot })
}

// Start puts a fault in force.
func (l *Links) Start(fault scenarios.Fault) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.active = append(l.active, &active{fault, fault.Count})
}

// State gives a link's state.
func (l *Links) State(from, to string) State {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state(from, to)
}

func (l *Links) state(from, to string) State {
	either := func(ids []string) bool { return slices.Contains(ids, from) || slices.Contains(ids, to) }
	if either(l.absent) {
		return Down
	}
	state := Open
	if l.slot == 0 || either(l.asleep) {
		state = Held
	}
	for _, a := range l.active {
		switch {
		case a.Kind == scenarios.Cut && Breaks(a.Fault, from, to), a.Kind == scenarios.Crash && a.left < 0 && either(a.From):
			return Down
		case a.Kind == scenarios.Freeze && a.left < 0 && either(a.From),
			(a.Kind == scenarios.Hold || a.Kind == scenarios.Overtake) && joins(a.Fault, from, to),
			a.Kind == scenarios.Partition && (joins(a.Fault, from, to) || joins(a.Fault, to, from)),
			a.Kind == scenarios.Reach && a.From[0] == from && !slices.Contains(a.To, to) && l.sameTier(a.To[0], to):
			state = Held
		}
	}
	return state
}

func (l *Links) sameTier(a, b string) bool {
	other := l.scenario.Server(b)
	return other != nil && other.Role == l.scenario.Server(a).Role
}

func joins(fault scenarios.Fault, from, to string) bool {
	return slices.Contains(fault.From, from) && slices.Contains(fault.To, to)
}

// Breaks says whether a fault, as it starts, breaks the connections between two processes.
func Breaks(fault scenarios.Fault, a, b string) bool {
	if fault.Kind == scenarios.Drop {
		return slices.Contains(fault.From, a) || slices.Contains(fault.From, b)
	}
	return fault.Kind == scenarios.Cut && (joins(fault, a, b) || joins(fault, b, a))
}

// Carry is State for a message, which counts towards a freeze if it would pass. It returns the
// freeze for which the message is the one too many. Freezing on that, rather than on the last that passes, lets the
// server get as far as it can with nobody hearing of it.
func (l *Links) Carry(from, to string) (state State, fired *scenarios.Fault) {
	l.mu.Lock()
	defer l.mu.Unlock()
	state = l.state(from, to)
	for _, a := range l.active {
		if state == Open && a.Counts() && a.From[0] == from && l.scenario.Server(to) != nil {
			if a.left--; a.left < 0 {
				state, fired, l.fired = l.state(from, to), &a.Fault, true
			}
		}
	}
	return state, fired
}

// Up says whether a server has started, and has not crashed.
func (l *Links) Up(id string) bool {
	return l.State(id, id) != Down
}

// EndSlot sets off the crashes that no message has, and returns the servers of all of this slot's.
func (l *Links) EndSlot() (crashed []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, a := range l.active {
		if a.Kind == scenarios.Crash {
			a.left, crashed = -1, append(crashed, a.From[0])
		}
	}
	return crashed
}

// Fired says whether a message has set off a freeze.
func (l *Links) Fired() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.fired
}

// Delay is that of a link. With empty ids it is the longest of all.
func (l *Links) Delay(from, to string) (delay time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, a := range l.active {
		if a.Kind == scenarios.Delay && (from == "" || joins(a.Fault, from, to)) {
			delay = max(delay, a.Delay)
		}
	}
	return delay
}

// Overtakes says whether the calls that a link holds now are to pass last first.
func (l *Links) Overtakes(from, to string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.active, func(a *active) bool { return a.Kind == scenarios.Overtake && joins(a.Fault, from, to) })
}

// Afflicts says whether a fault of some kind is in force for a client.
func (l *Links) Afflicts(kind scenarios.FaultKind, client string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.active, func(a *active) bool { return a.Kind == kind && a.From[0] == client })
}
