// Package paced is what the runner and an assignment share about servers that follow a config by the wall clock.
package paced

import (
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
)

// Plan is a run in which Boneyard is the client.
type Plan struct {
	// Written has the clients, the slots of their operations, and the servers that are started.
	Written *scenarios.Scenario
	Client  Client
}

// Outcome is what such a run has shown.
type Outcome struct {
	History *scenarios.History
	// Overran is set if some operation could not be asked for in its own slot.
	Overran bool
	// Lag is the longest that the harness was kept from running.
	Lag time.Duration
}

// Client is an assignment's part in such a run. Its methods are used one at a time.
type Client interface {
	// Route lists the servers that get an operation. With once it goes to one, and is lost if that crashes.
	Route(op *scenarios.Operation, up func(id string) bool) (servers []string, once bool)
	// Call finds the addresses of the config's clients by their ids.
	Call(op *scenarios.Operation, addressOf func(id string) string) (method string, request, reply proto.Message, err error)
	// Read gives the answer in a reply. Otherwise it may say why the server has declined, and that is then asked again.
	Read(op *scenarios.Operation, from string, slot int, reply proto.Message) (answer *scenarios.Answer, declined string)
	// Hear reads a server's call to a client of the config. It gives nil unless that answers one of the operations.
	Hear(ops []*scenarios.Operation, message scenarios.Message) (*scenarios.Operation, *scenarios.Answer)
	// Awaits says whether an answer is due in this slot, so that the next operations wait for it.
	Awaits(op *scenarios.Operation, slot int) bool
	// Owed says whether an answer must come at all.
	Owed(op *scenarios.Operation) bool
	// Overdue is asked at the end of each slot about what is open. It is not asked about what came late in the slot.
	Overdue(op *scenarios.Operation, slot int) *scenarios.Finding
	// Audit lists the requests that show the final state.
	Audit() []scenarios.Request
}

// Margin is how far the timers of a submission may be off, at each end of a slot.
func Margin(slot time.Duration) time.Duration {
	return slot / 10
}
