// Package clients asks the servers for what a scenario's clients want, and records all that is asked, answered and sent.
package clients

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
)

// Driver is all that the runner knows of an assignment. Each run has its own. The methods that only
// send or read messages may be used concurrently; the others are used one at a time.
type Driver interface {
	// Config renders the file that {config} names. The servers' addresses are as its reader must
	// see them: its own is the one to listen on.
	Config(servers []scenarios.Server) string
	// Route says where a client sends an operation, given which servers have not crashed.
	Route(op *scenarios.Operation, up func(id string) bool) Route
	// Call gives the method that an operation calls, its request, and an empty reply. It reads only
	// the operation's Client, Number and Request.
	Call(op *scenarios.Operation) (method string, request, reply proto.Message)
	// Answer reads a reply, for its Result, Role, Seq and Flaw.
	Answer(request scenarios.Request, reply proto.Message) scenarios.Answer
	// Observe is told of each answer.
	Observe(op *scenarios.Operation, answer scenarios.Answer)
	// Due returns the first thing that every correct implementation must still do in this slot,
	// given the clients' unanswered operations and the links that are open. The clock stands still
	// until it returns nil.
	Due(slot int, pending []*scenarios.Operation, open func(from, to string) bool) *Debt
	// Overdue is the sentence to report for a debt that is never paid.
	Overdue(slot int, debt Debt) string
	// Audit lists requests that show the final state. It is asked round after round, from 0, until
	// it lists none.
	Audit(round int) []scenarios.Request
}

// Eavesdropper is a Driver whose contract has calls from one tier to another.
type Eavesdropper interface {
	// Overheard returns empty messages for a method's request and reply, or nil if it is none of those.
	Overheard(method string) (request, reply proto.Message)
	// Overhear reads such a request.
	Overhear(request proto.Message) scenarios.Request
}

// Watcher is a Driver whose servers report what happens in them.
type Watcher interface {
	// Watch opens a server's stream of events, and returns what receives the next.
	Watch(ctx context.Context, conn grpc.ClientConnInterface) (next func() (proto.Message, error))
	// Event reads one, for its Kind, Fields, Text and Flaw.
	Event(proto.Message) scenarios.Event
	// Witness is told of each event, the harness's own included.
	Witness(scenarios.Event)
}

// Route is where an operation goes.
type Route struct {
	Servers []string
	// Once sends it a single time, to one server, and has its client go on without an answer if
	// that server crashes. Otherwise each server is tried until it has answered.
	Once bool
}

// Debt is something that the run waits for.
type Debt struct {
	Kind DebtKind
	// What says what is owed, in a few words that are the same for as long as it is.
	What string
	// Operation is the operation whose answer is owed, if it is one.
	Operation *scenarios.Operation
	// Expectation, if set, points to the one among the scenario's that creates it.
	Expectation *scenarios.Expectation
	// Within, if set, is how long the assignment allows for it, in place of the run's patience.
	Within time.Duration
}

// DebtKind says how long a run waits for a debt, and what it means if that is not paid.
type DebtKind int

const (
	// Required debts are paid by every correct implementation. One that is not fails the run.
	Required DebtKind = iota
	// Expected debts come only from the scenario's expectations. If one is not paid the run goes
	// on, and that expectation fails with its own message. They come after the required ones.
	Expected
	// Likely debts are not yet paid by every correct implementation. The run waits a little and
	// goes on, so that a slow submission gets into the same trouble as a fast one.
	Likely
	// Eventual debts may need more slots, for an epoch or a timeout. The healing phase goes on for
	// them, slot after slot. They come after all others.
	Eventual
)

// IsExpected also holds for a premise, which is only likely.
func (d *Debt) IsExpected() bool {
	return d.Kind == Expected || d.Expectation != nil
}
