package scenarios

import (
	"time"

	"google.golang.org/protobuf/proto"
)

// Simulator makes an implementation's servers, on a network of its own that a seed decides.
type Simulator func(s *Scenario, seed uint64, wiring Wiring) Simulation

// Simulation is driven by the harness, one event at a time.
type Simulation interface {
	// BeginSlot tells every server, after starting those that should run and do not.
	BeginSlot(slot int)
	// Kill ends a server, if it runs. What it has stored survives.
	Kill(server string)
	// Ask sends a client's request to a server.
	Ask(op *Operation, server, method string, request proto.Message)
	// Rewire says that links may have opened.
	Rewire()
	// Step delivers one message or fires one timer. It reports false if there is none.
	Step() bool
	// Now grows with each call.
	Now() time.Duration
	Status(server string) string
}

// Lingering is a Wiring that knows the links whose messages outlive their sender.
type Lingering interface {
	Lingers(from, to string) bool
}

// Wiring is the harness as a simulation sees it.
type Wiring interface {
	// Open says whether a link delivers, and Carry says so for a message that it then counts.
	Open(from, to string) bool
	Carry(from, to string, message proto.Message) bool
	// Down says whether a link refuses calls.
	Down(from, to string) bool
	Delay(from, to string) time.Duration
	// Called reports a server's call to another tier. Messages are those of the contract.
	Called(server string, request proto.Message) *Operation
	Answered(op *Operation, server string, reply proto.Message)
	// Witness takes nil for the start of a server.
	Witness(server string, event proto.Message)
}
