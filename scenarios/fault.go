package scenarios

import "time"

// Fault is something that goes wrong on the links within a slot. No server is told of it.
type Fault struct {
	Kind FaultKind
	// It lasts to the end of these slots.
	Slots Span
	// Turn places its start among the pinned operations of its first slot. With 0 it is there when
	// the slot begins.
	Turn     int
	From, To []string
	// Count is a number of messages, or EveryCount.
	Count int
	Delay time.Duration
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
	// Partition is Hold in both directions.
	Partition FaultKind = "partition"
	// Cut breaks the connections between From and To, and refuses new calls.
	Cut FaultKind = "cut"
	// Drop breaks the connections of From once.
	Drop FaultKind = "drop"
	// Delay makes what goes from From to To take that long, in real time.
	Delay FaultKind = "delay"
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

// EveryCount makes a Freeze or a Crash a sweep: the scenario runs with Count 0, 1, 2 and so on, for as long as
// the server gets that far.
const EveryCount = -1

// Limits on faults.
const (
	MaxFaults = 1000
	// MaxDelay leaves room for many round trips within a run's patience.
	MaxDelay = 200 * time.Millisecond
	// MaxSweep ends the sweep of a server that never stops talking.
	MaxSweep = 30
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
