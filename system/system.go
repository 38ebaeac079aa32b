// Package system lists the reference implementations.
package system

import (
	"context"
	"io"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/boneybank"
	"github.com/boneyard/boneyard/system/chimera"
	"github.com/boneyard/boneyard/system/commit"
	"github.com/boneyard/boneyard/system/dadtkv"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
	"github.com/boneyard/boneyard/system/vsync"
)

// Launch says which server to run, and how.
type Launch = shell.Launch

// Reference is the implementation of one assignment.
type Reference struct {
	// Serve runs a server until the context or the last slot ends.
	Serve func(context.Context, Launch) error
	// RunClient runs one of a scenario's clients on the wall clock, and prints every reply.
	RunClient func(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error
	// Console, if set, takes a client's commands from a person.
	Console  func(ctx context.Context, s *scenarios.Scenario, id string, in io.Reader, out io.Writer) error
	protocol sim.Protocol
}

// Of returns an assignment's reference.
func Of(assignment string) Reference {
	return map[string]Reference{
		"boneybank": {Serve: boneybank.Serve, RunClient: boneybank.RunClient, protocol: boneybank.Protocol},
		"chimera":   {Serve: chimera.Serve, RunClient: chimera.RunClient, Console: chimera.Console, protocol: chimera.Protocol},
		"commit":    {Serve: commit.Serve, RunClient: commit.RunClient, protocol: commit.Protocol},
		"vsync":     {Serve: vsync.Serve, RunClient: vsync.RunClient, protocol: vsync.Protocol},
		"dadtkv":    {Serve: dadtkv.Serve, RunClient: dadtkv.RunClient, protocol: dadtkv.Protocol},
	}[assignment]
}

// Simulator runs the very cores that Serve does. If trace is not nil, every event is written to it.
func (r Reference) Simulator(trace io.Writer) scenarios.Simulator {
	return func(s *scenarios.Scenario, seed uint64, wiring scenarios.Wiring) scenarios.Simulation {
		return sim.New(r.protocol, s, seed, wiring, trace)
	}
}
