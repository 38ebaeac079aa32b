// Command badbank is a bank server for tests that misbehaves in the way that its first argument names.
package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"os"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/api/controlpb"
)

type server struct {
	controlpb.UnimplementedControlServer
	boneybankpb.UnimplementedBankServer
	fault string
}

func main() {
	s := server{fault: os.Args[1]}
	listener, err := net.Listen("tcp", "127.0.0.1:"+os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	g := grpc.NewServer()
	if s.fault != "no-control" {
		controlpb.RegisterControlServer(g, s)
	}
	if s.fault == "mute" {
		boneybankpb.RegisterBoneyServer(g, mute{})
	}
	boneybankpb.RegisterBankServer(g, s)
	log.Fatal(g.Serve(listener))
}

func (server) Status(context.Context, *controlpb.StatusRequest) (*controlpb.StatusReply, error) {
	return &controlpb.StatusReply{Summary: "feeling fine"}, nil
}

func (s server) BeginSlot(ctx context.Context, request *controlpb.BeginSlotRequest) (*controlpb.BeginSlotReply, error) {
	switch {
	case s.fault == "dies" && request.Slot == 2:
		fmt.Println("index out of range")
		os.Exit(7)
	case s.fault == "hangs":
		<-ctx.Done()
	}
	return &controlpb.BeginSlotReply{}, nil
}

// Deposit answers alone and at once, frozen or not.
func (s server) Deposit(_ context.Context, request *boneybankpb.BankRequest) (*boneybankpb.BankReply, error) {
	if s.fault == "throws" {
		return nil, status.Error(codes.Unknown, "null reference")
	}
	return &boneybankpb.BankReply{Balance: request.Amount}, nil
}

// mute is a Boney server that keeps every caller waiting.
type mute struct {
	boneybankpb.UnimplementedBoneyServer
}

func (mute) CompareAndSwap(ctx context.Context, _ *boneybankpb.CompareAndSwapRequest) (*boneybankpb.CompareAndSwapReply, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}
