package boneybank

import (
	"io"
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/sim"
)

// Simulator runs the very cores that Serve does. If trace is not nil, every event is written to it.
func Simulator(trace io.Writer) scenarios.Simulator {
	protocol := sim.Protocol{NewCore: newCore, Encode: encode, Request: electionRequest, Answer: decode}
	return func(s *scenarios.Scenario, seed uint64, wiring scenarios.Wiring) scenarios.Simulation {
		return sim.New(protocol, s, seed, wiring, trace)
	}
}

var commandKinds = map[string]bankpb.Command_Kind{"deposit": bankpb.Command_DEPOSIT, "withdraw": bankpb.Command_WITHDRAW, "read": bankpb.Command_READ}

func encode(op *scenarios.Operation) proto.Message {
	if kind, ofBank := commandKinds[op.Op]; ofBank {
		return &bankpb.Command{Client: op.Client, Number: int64(op.Number), Kind: kind, Account: op.Args["account"], Amount: op.Args["amount"]}
	}
	slot, _ := strconv.ParseInt(op.Args["slot"], 10, 32)
	value, _ := strconv.ParseInt(op.Args["proposal"], 10, 32)
	return &boneybankpb.CompareAndSwapRequest{Slot: int32(slot), Value: int32(value)}
}

func electionRequest(call proto.Message) scenarios.Request {
	request, _ := call.(*boneybankpb.CompareAndSwapRequest)
	slot, value := strconv.Itoa(int(request.GetSlot())), strconv.Itoa(int(request.GetValue()))
	return scenarios.Request{Op: "compareAndSwap", Args: scenarios.Fields{"slot": slot, "proposal": value}, Text: "compareAndSwap(" + slot + ", " + value + ")"}
}

func decode(reply proto.Message) (answer scenarios.Answer) {
	switch m := reply.(type) {
	case *boneybankpb.CompareAndSwapReply:
		answer.Result = scenarios.Fields{"value": strconv.Itoa(int(m.Value))}
	case *boneybankpb.BankReply:
		answer = scenarios.Answer{Result: scenarios.Fields{"balance": m.Balance}, Role: roleOf(m), Seq: m.Seq}
		if m.Value != "" {
			answer.Result["value"] = m.Value
		}
	}
	return answer
}

func roleOf(reply *boneybankpb.BankReply) string {
	if reply.Primary {
		return "primary"
	}
	return "backup"
}
