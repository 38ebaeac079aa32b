package runner

import (
	"context"

	"google.golang.org/grpc"

	"github.com/boneyard/boneyard/scenarios"
)

// Driver is all that the runner knows of an assignment. Each run has its own. Call may be used
// concurrently; the other methods are used one at a time.
type Driver interface {
	// Config renders the file that {config} names. The servers' addresses are as its reader must
	// see them: its own is the one to listen on.
	Config(servers []scenarios.Server) string
	// Targets lists the servers that a client sends a request to.
	Targets(request scenarios.Request) []string
	// Call makes one attempt. It fills in the answer's Result, Role, Seq and Flaw.
	Call(ctx context.Context, conn grpc.ClientConnInterface, client string, number int, request scenarios.Request) (scenarios.Answer, error)
	// OverhearRequest decodes a call between servers, if the contract defines it.
	OverhearRequest(method string, payload []byte) (scenarios.Request, bool)
	// OverhearReply decodes the reply to such a call.
	OverhearReply(request scenarios.Request, payload []byte) scenarios.Answer
	// Observe is told of each answer.
	Observe(op *scenarios.Operation, answer scenarios.Answer)
	// Due returns the first thing that every correct implementation must still do in this slot,
	// given the clients' unanswered operations and the links that are open. The clock stands still
	// until it returns nil.
	Due(slot int, pending []*scenarios.Operation, open func(from, to string) bool) *Debt
	// Overdue is the sentence to report for a debt that is never paid.
	Overdue(slot int, debt Debt) string
	// Audit lists the requests that show the final state.
	Audit() []scenarios.Request
}

// Debt is something that the run waits for.
type Debt struct {
	// What says what is owed, in a few words that are the same for as long as it is.
	What string
	// Operation is the operation whose answer is owed, if it is one.
	Operation *scenarios.Operation
	// Expected marks a debt that only the scenario's expectations create. If it is not paid the
	// run goes on, and that expectation fails with its own message. Such debts come last.
	Expected bool
	// Likely marks an answer that not every correct implementation gives yet. The run waits a little
	// for it and goes on, so that a slow submission gets into the same trouble as a fast one.
	Likely bool
}
