// Package vsync is the reference implementation of virtually synchronous multicast.
package vsync

import (
	"context"
	"io"

	"google.golang.org/grpc"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/vsyncpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
	"github.com/boneyard/boneyard/system/vsync/internal/member"
)

const role = "node"

// Protocol lets the simulator run the very core that Serve does.
var Protocol = sim.Protocol{NewCore: newCore, Restarts: true}

// Serve runs a member.
func Serve(ctx context.Context, launch shell.Launch) error {
	return shell.Run(ctx, launch, shell.Config{
		Core: newCore(launch.Scenario, launch.ID, 0), Restarts: true,
		Register: func(registrar grpc.ServiceRegistrar, n *shell.Node) {
			vsyncpb.RegisterMemberServer(registrar, service{node: n})
		},
	})
}

func newCore(s *scenarios.Scenario, id string, _ uint64) machine.Core {
	return member.New(machine.Group{Self: id, Members: s.Group(role)})
}

type service struct {
	vsyncpb.UnimplementedMemberServer
	node *shell.Node
}

func (s service) Multicast(ctx context.Context, message *vsyncpb.Message) (*vsyncpb.Receipt, error) {
	return shell.Ask[*vsyncpb.Receipt](ctx, s.node, message)
}

func (s service) Watch(_ *vsyncpb.WatchRequest, stream vsyncpb.Member_WatchServer) error {
	return shell.Watch(stream.Context(), s.node, stream.Send)
}

// RunClient runs one of the scenario's clients on the wall clock. The members print what they deliver.
func RunClient(ctx context.Context, s *scenarios.Scenario, id string, out io.Writer) error {
	return shell.PlayToOne(ctx, s, id, role, out, func(ctx context.Context, conn *grpc.ClientConn, number int64, request scenarios.Request) (string, error) {
		_, err := vsyncpb.NewMemberClient(conn).Multicast(ctx, &vsyncpb.Message{Client: id, Number: number, Text: request.Args["text"]}, grpc.WaitForReady(false))
		return "delivered", err
	})
}
