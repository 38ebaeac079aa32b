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
	// lingering holds the faults of that kind that have started, also those that are over.
	lingering []scenarios.Fault
	// fired is set once a freeze has happened.
	fired bool
	// counted is what has counted towards a sweep, and discounts holds by link the messages on their way that will not.
	counted   int
	discounts map[scenarios.Link]int
	// changes counts the moments at which a link's state may have changed.
	changes int
}

type active struct {
	scenarios.Fault
	// left counts the messages that may still pass before a freeze, and is -1 after it.
	left int
	// picks follows each link of a fault that has a Pick. With isTaken it is as if all their messages had come.
	picks   map[string]*pick
	isTaken bool
}

// New returns the links of a scenario.
func New(s *scenarios.Scenario) *Links {
	return &Links{scenario: s, discounts: map[scenarios.Link]int{}}
}

// BeginSlot ends the faults that are over. It starts none.
func (l *Links) BeginSlot(slot int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.changes++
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
	l.changes++
	l.active = append(l.active, &active{Fault: fault, left: fault.Count, picks: map[string]*pick{}})
	if fault.Swept {
		clear(l.discounts)
	}
	if fault.Kind == scenarios.Linger || fault.Kind == scenarios.Defer && l.scenario.EverCrashes(fault.From[0]) {
		l.lingering = append(l.lingering, fault)
	}
}

// Changes is a count that stays the same for as long as every link's state does.
func (l *Links) Changes() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.changes
}

// State gives a link's state.
func (l *Links) State(from, to string) State {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state(from, to)
}

func (l *Links) state(from, to string) State {
	if l.isGone(from) {
		return Down
	}
	return l.stateOfSent(from, to, inOrder)
}

// Passage is State for what has been sent already, which may outlive its sender.
func (l *Links) Passage(from, to string) State {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.passage(from, to, inOrder)
}

// Entry is Passage for the start or the end of a call, which overtakes a message that is held back.
func (l *Links) Entry(from, to string) State {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.passage(from, to, noMessage)
}

func (l *Links) passage(from, to string, number int) State {
	if l.isGone(from) && !l.lingers(from, to) {
		return Down
	}
	return l.stateOfSent(from, to, number)
}

// Lingers says whether a link's messages outlive their sender.
func (l *Links) Lingers(from, to string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.lingers(from, to)
}

func (l *Links) lingers(from, to string) bool {
	for i := range l.lingering {
		if joins(&l.lingering[i], from, to) {
			return true
		}
	}
	return false
}

func (l *Links) isGone(id string) bool {
	return slices.Contains(l.absent, id) || slices.ContainsFunc(l.active, func(a *active) bool {
		return a.left < 0 && a.Kind == scenarios.Crash && a.From[0] == id
	})
}

func (l *Links) stateOfSent(from, to string, number int) State {
	switch {
	case l.isGone(to) || slices.ContainsFunc(l.active, func(a *active) bool { return a.Kind == scenarios.Cut && joinsEitherWay(&a.Fault, from, to) }):
		return Down
	case l.slot == 0 || slices.Contains(l.asleep, from) || slices.Contains(l.asleep, to),
		slices.ContainsFunc(l.active, func(a *active) bool { return l.holds(a, from, to, number) }):
		return Held
	}
	return Open
}

func (l *Links) holds(a *active, from, to string, number int) bool {
	switch a.Kind {
	case scenarios.Freeze:
		return a.left < 0 && (a.From[0] == from || a.From[0] == to)
	case scenarios.Hold, scenarios.Overtake, scenarios.Linger, scenarios.Defer:
		return joins(&a.Fault, from, to) && (!a.Picks() || a.keeps(to, number))
	case scenarios.Partition:
		return joinsEitherWay(&a.Fault, from, to)
	case scenarios.Reach:
		return a.From[0] == from && !slices.Contains(a.To, to) && l.sameTier(a.To[0], to)
	}
	return false
}

// IsReliable says whether a link is open and loses no replies. Only such links can make something due.
func (l *Links) IsReliable(from, to string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.state(from, to) == Open && !slices.ContainsFunc(l.active, func(a *active) bool {
		return a.Kind == scenarios.Lose && joinsEitherWay(&a.Fault, from, to)
	})
}

func (l *Links) sameTier(a, b string) bool {
	other := l.scenario.Server(b)
	return other != nil && other.Role == l.scenario.Server(a).Role
}

func joins(fault *scenarios.Fault, from, to string) bool {
	return slices.Contains(fault.From, from) && slices.Contains(fault.To, to)
}

func joinsEitherWay(fault *scenarios.Fault, a, b string) bool {
	return joins(fault, a, b) || joins(fault, b, a)
}

// Breaks says whether a fault, as it starts, breaks the connections between two processes.
func Breaks(fault scenarios.Fault, a, b string) bool {
	if fault.Kind == scenarios.Drop {
		return slices.Contains(fault.From, a) || slices.Contains(fault.From, b)
	}
	return fault.Kind == scenarios.Cut && joinsEitherWay(&fault, a, b)
}

// Up says whether a server has started, and has not crashed.
func (l *Links) Up(id string) bool {
	return l.State(id, id) != Down
}

// Delay is that of a link. With empty ids it is the longest of all.
func (l *Links) Delay(from, to string) (delay time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, a := range l.active {
		if a.Kind == scenarios.Delay && (from == "" || joins(&a.Fault, from, to)) {
			delay = max(delay, a.Delay)
		}
		if a.Kind == scenarios.Slow && (from == "" || a.From[0] == from) {
			delay = max(delay, scenarios.SlowDelay)
		}
	}
	return delay
}

// Has says whether a fault of some kind is in force on a link.
func (l *Links) Has(kind scenarios.FaultKind, from, to string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.active, func(a *active) bool { return a.Kind == kind && joins(&a.Fault, from, to) })
}

// Rank is 0 for a link that does not yield. One with a higher rank comes later.
func (l *Links) Rank(from, to string) (rank int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for place, a := range l.active {
		if a.Kind == scenarios.Yield && joins(&a.Fault, from, to) {
			rank = place + 1
		}
	}
	return rank
}

// Afflicts says whether a fault of some kind is in force for a client or a server.
func (l *Links) Afflicts(kind scenarios.FaultKind, id string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.ContainsFunc(l.active, func(a *active) bool { return a.Kind == kind && a.From[0] == id })
}
