package boneybank

import (
	"fmt"
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

const (
	primaryRole = "primary"
	backupRole  = "backup"
)

var bankMethods = map[string]string{
	ledger.Deposit:  boneybankpb.Bank_Deposit_FullMethodName,
	ledger.Withdraw: boneybankpb.Bank_Withdraw_FullMethodName,
	ledger.Read:     boneybankpb.Bank_ReadBalance_FullMethodName,
}

// driver plays Boney Bank's clients.
type driver struct {
	scenario *scenarios.Scenario
	*dues
}

func newDriver(s *scenarios.Scenario) runner.Driver {
	return driver{s, newDues(s)}
}

func (d driver) Config(servers []scenarios.Server) string {
	return config.ForProcess(d.scenario, roles, servers)
}

func (d driver) Route(op *scenarios.Operation, _ func(string) bool) runner.Route {
	if op.Op == compareAndSwap {
		return runner.Route{Servers: d.scenario.Group(boney)}
	}
	return runner.Route{Servers: d.scenario.Group(bank)}
}

func (driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	if op.Op == compareAndSwap {
		request = &boneybankpb.CompareAndSwapRequest{Slot: int32(number(op.Args[slotField])), Value: int32(number(op.Args[proposalField]))}
		return boneybankpb.Boney_CompareAndSwap_FullMethodName, request, &boneybankpb.CompareAndSwapReply{}
	}
	request = &boneybankpb.BankRequest{Client: op.Client, Number: int64(op.Number), Account: op.Args[ledger.AccountField], Amount: op.Args[ledger.AmountField]}
	return bankMethods[op.Op], request, &boneybankpb.BankReply{}
}

func (driver) Answer(request scenarios.Request, reply proto.Message) scenarios.Answer {
	if ofBank, ok := reply.(*boneybankpb.BankReply); ok {
		return bankAnswer(request, ofBank)
	}
	ofBoney, _ := reply.(*boneybankpb.CompareAndSwapReply)
	return swapAnswer(request, ofBoney)
}

func swapAnswer(request scenarios.Request, reply *boneybankpb.CompareAndSwapReply) scenarios.Answer {
	answer := scenarios.Answer{Result: scenarios.Fields{ledger.ValueField: strconv.Itoa(int(reply.GetValue()))}}
	if slot := int(reply.GetSlot()); slot != number(request.Args[slotField]) {
		answer.Flaw = fmt.Sprintf("its slot field is %d, not that of the request", slot)
	}
	return answer
}

func bankAnswer(request scenarios.Request, reply *boneybankpb.BankReply) scenarios.Answer {
	answer := ledger.Answer(request.Op, reply.Value, reply.Balance)
	if answer.Role, answer.Seq = backupRole, reply.Seq; reply.Primary {
		answer.Role = primaryRole
	}
	return answer
}

func (driver) Overheard(method string) (request, reply proto.Message) {
	if method != boneybankpb.Boney_CompareAndSwap_FullMethodName {
		return nil, nil
	}
	return &boneybankpb.CompareAndSwapRequest{}, &boneybankpb.CompareAndSwapReply{}
}

func (driver) Overhear(message proto.Message) scenarios.Request {
	request, _ := message.(*boneybankpb.CompareAndSwapRequest)
	return swapRequest(int(request.GetSlot()), int(request.GetValue()))
}

// Audit reads every account that a client or an expectation names.
func (d driver) Audit(round int) []scenarios.Request {
	if round > 0 {
		return nil
	}
	var reads []scenarios.Request
	seen := map[string]bool{}
	add := func(account string) {
		if !seen[account] {
			seen[account] = true
			request, _ := ledger.NewRequest(ledger.Read, account, "")
			reads = append(reads, request)
		}
	}
	for _, client := range d.scenario.Clients {
		for _, step := range client.Steps {
			if bankMethods[step.Request.Op] != "" {
				add(step.Request.Args[ledger.AccountField])
			}
		}
	}
	for _, e := range d.scenario.Expect {
		if e.Kind == FinalBalance {
			add(e.Account)
		}
	}
	return reads
}

func (d driver) Probe() *scenarios.Request {
	reads := d.Audit(0)
	if reads == nil {
		return nil
	}
	return &reads[0]
}
