// Package boneybank is the reference implementation of Boney Bank: its two servers and its client.
package boneybank

import (
	"context"
	"fmt"
	"math/rand/v2"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/bank"
	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/boney"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/money"
	"github.com/boneyard/boneyard/system/internal/shell"
	"github.com/boneyard/boneyard/system/internal/sim"
)

const (
	boneyRole = "boney"
	bankRole  = "bank"
)

// Protocol lets the simulator run the very cores that Serve does.
var Protocol = sim.Protocol{NewCore: newCore, Translate: func(method string, request proto.Message) proto.Message {
	if ofBank, is := request.(*boneybankpb.BankRequest); is {
		return commandOf(commandKinds[method], ofBank)
	}
	return request
}}

var commandKinds = map[string]bankpb.Command_Kind{
	boneybankpb.Bank_Deposit_FullMethodName: bankpb.Command_DEPOSIT, boneybankpb.Bank_Withdraw_FullMethodName: bankpb.Command_WITHDRAW,
}

func commandOf(kind bankpb.Command_Kind, request *boneybankpb.BankRequest) *bankpb.Command {
	command := &bankpb.Command{Client: request.Client, Number: request.Number, Kind: kind, Account: request.Account}
	if kind != bankpb.Command_READ {
		command.Amount = request.Amount
	}
	return command
}

// Serve runs a Boney or a bank server.
func Serve(ctx context.Context, launch shell.Launch) error {
	s, id := launch.Scenario, launch.ID
	config := shell.Config{Core: newCore(s, id, rand.Uint64()), Invoke: compareAndSwap}
	config.Register = func(registrar grpc.ServiceRegistrar, node *shell.Node) {
		if s.Server(id).Role == boneyRole {
			boneybankpb.RegisterBoneyServer(registrar, boneyService{node: node})
		} else {
			boneybankpb.RegisterBankServer(registrar, bankService{node: node})
		}
	}
	return shell.Run(ctx, launch, config)
}

func newCore(s *scenarios.Scenario, id string, seed uint64) machine.Core {
	role := s.Server(id).Role
	group := machine.Group{Self: id, Members: s.Group(role)}
	if role == boneyRole {
		return boney.New(group, seed)
	}
	return bank.New(group, s.Group(boneyRole))
}

func compareAndSwap(ctx context.Context, conn grpc.ClientConnInterface, message proto.Message) (proto.Message, error) {
	request, ok := message.(*boneybankpb.CompareAndSwapRequest)
	if !ok {
		return nil, fmt.Errorf("there is no call that takes a %T", message)
	}
	return boneybankpb.NewBoneyClient(conn).CompareAndSwap(ctx, request)
}

type boneyService struct {
	boneybankpb.UnimplementedBoneyServer
	node *shell.Node
}

func (s boneyService) CompareAndSwap(ctx context.Context, request *boneybankpb.CompareAndSwapRequest) (*boneybankpb.CompareAndSwapReply, error) {
	if request.Slot < 1 {
		return nil, status.Error(codes.InvalidArgument, "slots count from 1")
	}
	return shell.Ask[*boneybankpb.CompareAndSwapReply](ctx, s.node, request)
}

type bankService struct {
	boneybankpb.UnimplementedBankServer
	node *shell.Node
}

func (s bankService) Deposit(ctx context.Context, request *boneybankpb.BankRequest) (*boneybankpb.BankReply, error) {
	return s.ask(ctx, bankpb.Command_DEPOSIT, request)
}

func (s bankService) Withdraw(ctx context.Context, request *boneybankpb.BankRequest) (*boneybankpb.BankReply, error) {
	return s.ask(ctx, bankpb.Command_WITHDRAW, request)
}

func (s bankService) ReadBalance(ctx context.Context, request *boneybankpb.BankRequest) (*boneybankpb.BankReply, error) {
	return s.ask(ctx, bankpb.Command_READ, request)
}

func (s bankService) ask(ctx context.Context, kind bankpb.Command_Kind, request *boneybankpb.BankRequest) (*boneybankpb.BankReply, error) {
	if err := money.Check(request.Amount); err != nil && kind != bankpb.Command_READ {
		return nil, err
	}
	message, err := shell.Ask[proto.Message](ctx, s.node, commandOf(kind, request))
	if reply, known := message.(*boneybankpb.BankReply); known || err != nil {
		return reply, err
	}
	return nil, status.Error(codes.OutOfRange, "this request was executed long ago, and its result is forgotten")
}
