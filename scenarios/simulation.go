package scenarios

import "time"

// Simulator makes an implementation's servers, on a network of its own that a seed decides.
type Simulator func(s *Scenario, seed uint64, wiring Wiring) Simulation

// Simulation is driven by the harness, one event at a time.
type Simulation interface {
	// BeginSlot tells every server.
	BeginSlot(slot int)
	// Ask sends a client's request to a server.
	Ask(op *Operation, server string)
	// Rewire says that links may have opened.
	Rewire()
	// Step delivers one message or fires one timer. It reports false if there is none.
	Step() bool
	// Now grows with each call.
	Now() time.Duration
	Status(server string) string
}

// Wiring is the harness as a simulation sees it.
type Wiring interface {
	// Open says whether a link delivers, and Carry says so for a message that it then counts.
	Open(from, to string) bool
	Carry(from, to string) bool
	Delay(from, to string) time.Duration
	// Called reports a server's call to another tier.
	Called(server string, request Request) *Operation
	Answered(op *Operation, server string, answer Answer)
}
