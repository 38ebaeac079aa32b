package runner

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
)

// These are what an assignment supplies, so that the harness can be its client.
type (
	// Driver plays the clients in one run, and says what is due.
	Driver = clients.Driver
	// Eavesdropper is a Driver whose contract has calls from one tier to another.
	Eavesdropper = clients.Eavesdropper
	// Watcher is a Driver whose servers report what happens in them.
	Watcher = clients.Watcher
	// Route is where an operation goes.
	Route = clients.Route
	// Debt is something that the run waits for.
	Debt = clients.Debt
	// DebtKind says how long a run waits for a debt, and what it means if that is not paid.
	DebtKind = clients.DebtKind
)

// These are the kinds of debt.
const (
	Required = clients.Required
	Expected = clients.Expected
	Likely   = clients.Likely
	Eventual = clients.Eventual
)

// Receive turns a stream that was just opened into what Watcher.Watch returns.
func Receive[E any, P interface {
	*E
	proto.Message
}](stream grpc.ServerStreamingClient[E], err error) func() (proto.Message, error) {
	return func() (proto.Message, error) {
		if err != nil {
			return nil, err
		}
		event, err := stream.Recv()
		return P(event), err
	}
}

// Nearest is the route to one of a group: the server that the request names, or else the client's
// own by its place among the clients, or the next one that is up.
func Nearest(s *scenarios.Scenario, group []string, op *scenarios.Operation, up func(string) bool) Route {
	home := slices.Index(group, op.At)
	if home < 0 {
		home = max(0, slices.IndexFunc(s.Clients, func(c scenarios.Client) bool { return c.ID == op.Client }))
	}
	for i := range group {
		id := group[(home+i)%len(group)]
		if up(id) {
			return Route{Servers: []string{id}, Once: true}
		}
	}
	return Route{}
}
