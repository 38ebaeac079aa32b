package scenarios

import (
	"slices"
	"time"
)

// Fault is something that goes wrong on the links within a slot. No server is told of it.
type Fault struct {
	// Swept is set in one run of a sweep, where heartbeats and retries do not count.
	Swept bool `json:"-" yaml:"-"`
	Kind  FaultKind
	// It lasts to the end of these slots.
	Slots Span
	// Turn places its start among the pinned operations of its first slot. With 0 it is there when
	// the slot begins.
	Turn     int
	From, To []string
	// Count is a number of messages, or EveryCount.
	Count int
	Delay time.Duration
	// Trigger says when a Freeze or a Crash comes.
	Trigger Trigger `json:",omitzero"`
	// Pick is the message of a Defer. A Hold or a Linger that has one lets the messages before it pass.
	Pick Pick `json:",omitzero"`
}

// Trigger is the moment of a Freeze or a Crash.
type Trigger string

const (
	// BeforeNext lets Count messages pass, and waits until the server tries to send one more.
	BeforeNext Trigger = ""
	// AfterMessage comes as soon as the last of Count messages has left the server.
	AfterMessage Trigger = "message"
	// AfterAnswer comes as soon as the server has answered Count calls of clients.
	AfterAnswer Trigger = "answer"
)

// FirstCount is the lowest Count that makes sense with a trigger.
func (t Trigger) FirstCount() int {
	if t == BeforeNext {
		return 0
	}
	return 1
}

// IsSwept says whether the scenario is one run of a sweep.
func (s *Scenario) IsSwept() bool {
	return slices.ContainsFunc(s.Faults, func(f Fault) bool { return f.Swept })
}

// Wait keeps a slot open for some real time after all its operations, so that the servers' timers run out.
type Wait struct {
	Slot   int
	Length time.Duration
}

// FaultKind is a kind of fault.
type FaultKind string

const (
	// Freeze holds all links of the server From when, after Count messages to other servers, it
	// tries to send one more.
	Freeze FaultKind = "freeze"
	// Crash is Freeze with a kill, which comes at the end of the slot if the server never sends that much.
	Crash FaultKind = "crash"
	// Hold keeps what goes from any of From to any of To.
	Hold FaultKind = "hold"
	// Overtake is Hold, after which the calls that were held pass last first.
	Overtake FaultKind = "overtake"
	// Linger is Hold, but what is held still arrives if its sender is killed meanwhile.
	Linger FaultKind = "linger"
	// Defer keeps one message, and what follows it in its call. Other calls overtake it, and it outlives its sender.
	Defer FaultKind = "defer"
	// Yield lets a message from From to To pass only when the servers have done all else that they can. Of several, the last one yields to all.
	Yield FaultKind = "yield"
	// Lose ends each call from From to To with an error in place of its reply, unless it repeats an earlier one.
	Lose FaultKind = "lose"
	// Partition is Hold in both directions.
	Partition FaultKind = "partition"
	// Depose is a Partition of the server that answered last from all others. It is for servers that elect their own leader.
	Depose FaultKind = "depose"
	// Cut breaks the connections between From and To, and refuses new calls.
	Cut FaultKind = "cut"
	// Drop breaks the connections of From once.
	Drop FaultKind = "drop"
	// Delay makes what goes from From to To take that long, in real time.
	Delay FaultKind = "delay"
	// Slow makes all that the server From sends take SlowDelay, and tells it so if the assignment has a call for that.
	Slow FaultKind = "slow"
	// Late tells the servers From of the slot only when the others have done all that they can in it. Its operations come after that.
	Late FaultKind = "late"
	// Settle does nothing. It comes when the servers have done what they can, so the faults after it do not start with the slot.
	Settle FaultKind = "settle"
	// Reach holds what the client From sends to any server but To, of their tier.
	Reach FaultKind = "reach"
	// Double has the client From send two copies of each request at once.
	Double FaultKind = "double"
	// Repeat has the client From send each request again after its answer.
	Repeat FaultKind = "repeat"
)

// Counts says whether the fault comes after some messages.
func (f Fault) Counts() bool {
	return f.Kind == Freeze || f.Kind == Crash
}

// Picks says whether the fault begins at a certain message.
func (f Fault) Picks() bool {
	return f.Pick.Place > 0
}

// EveryCount makes a Freeze or a Crash a sweep: the scenario runs with Count 0, 1, 2 and so on, for as long as
// the server gets that far.
const EveryCount = -1

// Limits on faults.
const (
	MaxFaults = 1000
	// MaxDelay leaves room for many round trips within a run's patience.
	MaxDelay  = 200 * time.Millisecond
	SlowDelay = 50 * time.Millisecond
	// MaxSweep ends the sweep of a server that never stops talking.
	MaxSweep = 30
	// MaxWait bounds the real time of all of a scenario's waits together.
	MaxWait = 5 * time.Minute
)

// Disturbed says whether any fault is in force in a slot.
func (s *Scenario) Disturbed(slot int) bool {
	for _, fault := range s.Faults {
		if fault.Slots.Contains(slot) {
			return true
		}
	}
	return false
}

// LateIn lists the servers that hear of a slot after the others.
func (s *Scenario) LateIn(slot int) (ids []string) {
	for _, fault := range s.Faults {
		if fault.Kind == Late && fault.Slots.Contains(slot) {
			ids = append(ids, fault.From...)
		}
	}
	return ids
}

// WaitIn is the real time that passes in a slot.
func (s *Scenario) WaitIn(slot int) (length time.Duration) {
	for _, wait := range s.Waits {
		if wait.Slot == slot {
			length += wait.Length
		}
	}
	return length
}

// NeedsProxy says whether a scenario does something to the links, or to the pace, that a course's config cannot say.
func (s *Scenario) NeedsProxy() bool {
	return len(s.Cuts)+len(s.Faults)+len(s.Waits) > 0 || s.Order != nil || s.Search != nil
}

// OrdersMessages says whether any message must wait for its turn.
func (s *Scenario) OrdersMessages() bool {
	return s.Order != nil || slices.ContainsFunc(s.Faults, func(f Fault) bool { return f.Kind == Yield })
}

// EverCrashes says whether a server is killed at any time.
func (s *Scenario) EverCrashes(id string) bool {
	return slices.ContainsFunc(s.Schedule, func(slot Slot) bool { return slices.Contains(slot.Crashed, id) }) ||
		slices.ContainsFunc(s.Faults, func(f Fault) bool { return f.Kind == Crash && f.From[0] == id })
}
