// Package chimera is the reference implementation of Chimera: its node and its clients.
package chimera

import (
	"context"
	"math/rand/v2"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/chimerapb"
	"github.com/boneyard/boneyard/system/chimera/internal/node"
	"github.com/boneyard/boneyard/system/chimera/internal/node/nodepb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/money"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
)

const role = "node"

// Protocol lets the simulator run the very core that Serve does.
var Protocol = sim.Protocol{NewCore: newCore, Restarts: true, Translate: func(method string, request proto.Message) proto.Message {
	operation, _ := request.(*chimerapb.Operation)
	kinds := map[string]nodepb.Command_Kind{
		chimerapb.Chimera_Deposit_FullMethodName: nodepb.Command_DEPOSIT, chimerapb.Chimera_Withdraw_FullMethodName: nodepb.Command_WITHDRAW,
	}
	return &nodepb.Command{Kind: kinds[method], Amount: operation.GetAmount()}
}}

// Serve runs a node.
func Serve(ctx context.Context, launch shell.Launch) error {
	return shell.Run(ctx, launch, shell.Config{
		Core: newCore(launch.Scenario, launch.ID, rand.Uint64()), Restarts: true,
		Register: func(registrar grpc.ServiceRegistrar, n *shell.Node) {
			chimerapb.RegisterChimeraServer(registrar, service{node: n})
		},
	})
}

func newCore(s *scenarios.Scenario, id string, seed uint64) machine.Core {
	return node.New(machine.Group{Self: id, Members: s.Group(role)}, seed)
}

type service struct {
	chimerapb.UnimplementedChimeraServer
	node *shell.Node
}

func (s service) Deposit(ctx context.Context, operation *chimerapb.Operation) (*chimerapb.Result, error) {
	return s.transfer(ctx, nodepb.Command_DEPOSIT, operation.Amount)
}

func (s service) Withdraw(ctx context.Context, operation *chimerapb.Operation) (*chimerapb.Result, error) {
	return s.transfer(ctx, nodepb.Command_WITHDRAW, operation.Amount)
}

func (s service) transfer(ctx context.Context, kind nodepb.Command_Kind, amount string) (*chimerapb.Result, error) {
	if err := money.Check(amount); err != nil {
		return nil, err
	}
	return shell.Ask[*chimerapb.Result](ctx, s.node, &nodepb.Command{Kind: kind, Amount: amount})
}

func (s service) Balance(ctx context.Context, _ *chimerapb.Operation) (*chimerapb.Result, error) {
	return shell.Ask[*chimerapb.Result](ctx, s.node, &nodepb.Command{})
}

func (s service) Print(ctx context.Context, request *chimerapb.Empty) (*chimerapb.Log, error) {
	return shell.Ask[*chimerapb.Log](ctx, s.node, request)
}

func (s service) Fail(context.Context, *chimerapb.Empty) (*chimerapb.Empty, error) {
	s.node.SetFailed(true)
	return &chimerapb.Empty{}, nil
}

func (s service) Unfail(context.Context, *chimerapb.Empty) (*chimerapb.Empty, error) {
	s.node.SetFailed(false)
	return &chimerapb.Empty{}, nil
}
