// Package dadtkv is the reference implementation of DADTKV: its two servers and its client library.
package dadtkv

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/lm"
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
)

const (
	tmRole = "tm"
	lmRole = "lm"
)

// Protocol lets the simulator run the very cores that Serve does.
var Protocol = sim.Protocol{NewCore: newCore}

// Serve runs a transaction manager or a lease manager.
func Serve(ctx context.Context, launch shell.Launch) error {
	s, id := launch.Scenario, launch.ID
	config := shell.Config{Core: newCore(s, id, rand.Uint64()), Invoke: invoke}
	config.Register = func(registrar grpc.ServiceRegistrar, node *shell.Node) {
		dadtkvpb.RegisterInspectionServer(registrar, service{node: node})
		if s.Server(id).Role == tmRole {
			dadtkvpb.RegisterTransactionManagerServer(registrar, service{node: node})
		} else {
			dadtkvpb.RegisterLeaseManagerServer(registrar, service{node: node})
		}
	}
	return shell.Run(ctx, launch, config)
}

func newCore(s *scenarios.Scenario, id string, seed uint64) machine.Core {
	role := s.Server(id).Role
	group := machine.Group{Self: id, Members: s.Group(role)}
	if role == tmRole {
		return tm.New(group, s.Group(lmRole), seed)
	}
	return lm.New(group, s.Group(tmRole), seed)
}

func invoke(ctx context.Context, conn grpc.ClientConnInterface, message proto.Message) (proto.Message, error) {
	switch m := message.(type) {
	case *dadtkvpb.Lease:
		return dadtkvpb.NewLeaseManagerClient(conn).RequestLease(ctx, m)
	case *dadtkvpb.Epoch:
		return dadtkvpb.NewTransactionManagerClient(conn).DeliverEpoch(ctx, m)
	}
	return nil, fmt.Errorf("there is no call that takes a %T", message)
}

type service struct {
	dadtkvpb.UnimplementedTransactionManagerServer
	dadtkvpb.UnimplementedLeaseManagerServer
	dadtkvpb.UnimplementedInspectionServer
	node *shell.Node
}

func (s service) TxSubmit(ctx context.Context, request *dadtkvpb.TxRequest) (*dadtkvpb.TxReply, error) {
	if slices.Contains(request.Reads, tm.AbortKey) || slices.ContainsFunc(request.Writes, func(w *dadtkvpb.DadInt) bool { return w.Key == tm.AbortKey }) {
		return nil, status.Errorf(codes.InvalidArgument, "the key %q is reserved", tm.AbortKey)
	}
	return shell.Ask[*dadtkvpb.TxReply](ctx, s.node, request)
}

func (s service) DeliverEpoch(ctx context.Context, epoch *dadtkvpb.Epoch) (*dadtkvpb.Ack, error) {
	return shell.Ask[*dadtkvpb.Ack](ctx, s.node, epoch)
}

func (s service) RequestLease(ctx context.Context, lease *dadtkvpb.Lease) (*dadtkvpb.Ack, error) {
	return shell.Ask[*dadtkvpb.Ack](ctx, s.node, lease)
}

func (s service) Status(ctx context.Context, request *dadtkvpb.StatusRequest) (*dadtkvpb.Ack, error) {
	return shell.Ask[*dadtkvpb.Ack](ctx, s.node, request)
}
