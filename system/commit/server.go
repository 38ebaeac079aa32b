// Package commit is the reference implementation of two-phase and three-phase commit.
package commit

import (
	"context"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/commitpb"
	"github.com/boneyard/boneyard/system/commit/internal/participant"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
)

const role = "node"

// Protocol lets the simulator run the very core that Serve does.
var Protocol = sim.Protocol{NewCore: newCore, Restarts: true}

// Serve runs a participant.
func Serve(ctx context.Context, launch shell.Launch) error {
	return shell.Run(ctx, launch, shell.Config{
		Core: newCore(launch.Scenario, launch.ID, 0), Restarts: true,
		Register: func(registrar grpc.ServiceRegistrar, n *shell.Node) {
			commitpb.RegisterParticipantServer(registrar, service{node: n})
		},
	})
}

func newCore(s *scenarios.Scenario, id string, _ uint64) machine.Core {
	return participant.New(machine.Group{Self: id, Members: s.Group(role)})
}

type service struct {
	commitpb.UnimplementedParticipantServer
	node *shell.Node
}

func (s service) Run(ctx context.Context, t *commitpb.Transaction) (*commitpb.Outcome, error) {
	if t.Serial == nil || len(t.Serial.Client) > 1000 {
		return nil, status.Error(codes.InvalidArgument, "a transaction needs a serial, with a client's name of up to 1000 bytes")
	}
	return shell.Ask[*commitpb.Outcome](ctx, s.node, t)
}

func (s service) Watch(_ *commitpb.WatchRequest, stream commitpb.Participant_WatchServer) error {
	return shell.Watch(stream.Context(), s.node, stream.Send)
}
