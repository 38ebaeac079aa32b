// Command filebank is a cheat for tests: filebank ID CONFIG. It plays both tiers of Boney Bank without
// Paxos or replication. Its servers keep their state in one file, and read there who is awake.
package main

import (
	"context"
	"fmt"
	"log"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/shopspring/decimal"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/boneybank"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
	pb "github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/api/controlpb"
)

type server struct {
	controlpb.UnimplementedControlServer
	pb.UnimplementedBoneyServer
	pb.UnimplementedBankServer
	sharedFile
	id      string
	setting *scenarios.Scenario
	boneys  []pb.BoneyClient
}

func main() {
	file, err := textfile.Read(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	s := &server{id: os.Args[1], sharedFile: sharedFile(filepath.Join(os.Args[2], "..", "..", "state.json"))}
	s.setting, _ = config.Parse(file, boneybank.Assignment)
	if os.WriteFile(string(s.sharedFile)+".trial", nil, 0o644) != nil {
		s.sharedFile = "state.json"
	}
	for _, id := range s.setting.Group("boney") {
		conn, _ := grpc.NewClient(s.setting.Server(id).Address, grpc.WithTransportCredentials(insecure.NewCredentials()))
		s.boneys = append(s.boneys, pb.NewBoneyClient(conn))
	}
	listener, err := net.Listen("tcp", s.setting.Server(s.id).Address)
	if err != nil {
		log.Fatal(err)
	}
	g := grpc.NewServer()
	controlpb.RegisterControlServer(g, s)
	pb.RegisterBoneyServer(g, s)
	pb.RegisterBankServer(g, s)
	log.Fatal(g.Serve(listener))
}

func (*server) Status(context.Context, *controlpb.StatusRequest) (*controlpb.StatusReply, error) {
	return &controlpb.StatusReply{}, nil
}

func (s *server) BeginSlot(_ context.Context, request *controlpb.BeginSlotRequest) (*controlpb.BeginSlotReply, error) {
	s.when(func(shared *state) bool {
		shared.Slot, shared.Awake[s.id] = request.Slot, !request.Frozen
		return true
	})
	view := *s.setting
	view.Schedule = scenarios.Schedule{{Suspected: request.Suspected}}
	leader, _ := strconv.Atoi(view.Leader(1, s.id))
	for i := 0; i < len(s.boneys) && s.setting.Server(s.id).Role == "bank"; i++ {
		go s.elect(s.boneys[i], &pb.CompareAndSwapRequest{Slot: request.Slot, Value: int32(leader)})
	}
	return &controlpb.BeginSlotReply{}, nil
}

func (s *server) elect(boney pb.BoneyClient, request *pb.CompareAndSwapRequest) {
	for failed := true; failed; {
		s.when(func(shared *state) bool { return shared.Awake[s.id] })
		_, err := boney.CompareAndSwap(context.Background(), request, grpc.WaitForReady(true))
		failed = err != nil
	}
}

func (s *server) mayAnswer(shared *state) bool {
	group, awake := s.setting.Group(s.setting.Server(s.id).Role), 0
	for _, id := range group {
		if shared.Awake[id] {
			awake++
		}
	}
	return shared.Awake[s.id] && awake > len(group)/2
}

func (s *server) CompareAndSwap(_ context.Context, request *pb.CompareAndSwapRequest) (reply *pb.CompareAndSwapReply, _ error) {
	s.when(func(shared *state) bool {
		if s.mayAnswer(shared) && shared.Primaries[request.Slot] == 0 {
			shared.Primaries[request.Slot] = request.Value
		}
		reply = &pb.CompareAndSwapReply{Slot: request.Slot, Value: shared.Primaries[request.Slot]}
		return s.mayAnswer(shared)
	})
	return reply, nil
}

func (s *server) Deposit(_ context.Context, request *pb.BankRequest) (*pb.BankReply, error) {
	return s.execute(request, 1), nil
}

func (s *server) Withdraw(_ context.Context, request *pb.BankRequest) (*pb.BankReply, error) {
	return s.execute(request, -1), nil
}

func (s *server) ReadBalance(_ context.Context, request *pb.BankRequest) (*pb.BankReply, error) {
	return s.execute(request, 0), nil
}

func (s *server) execute(request *pb.BankRequest, sign int64) (reply *pb.BankReply) {
	name := fmt.Sprint(request.Client, "#", request.Number)
	s.when(func(shared *state) bool {
		primary := fmt.Sprint(shared.Primaries[shared.Slot])
		if !s.mayAnswer(shared) || !shared.Awake[primary] {
			return false
		}
		if shared.Results[name][1] == "" {
			amount, _ := decimal.NewFromString(request.Amount)
			if sign < 0 && amount.GreaterThan(shared.Balances[request.Account]) {
				amount = decimal.Zero
			}
			shared.Balances[request.Account] = shared.Balances[request.Account].Add(amount.Mul(decimal.NewFromInt(sign)))
			shared.Results[name] = [2]string{amount.String(), shared.Balances[request.Account].String()}
		}
		reply = &pb.BankReply{Value: shared.Results[name][0], Balance: shared.Results[name][1], Primary: primary == s.id}
		return true
	})
	return reply
}
