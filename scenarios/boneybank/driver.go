package boneybank

import (
	"context"
	"fmt"
	"strconv"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

const (
	primaryRole = "primary"
	backupRole  = "backup"
)

var bankMethods = map[string]string{
	deposit:  boneybankpb.Bank_Deposit_FullMethodName,
	withdraw: boneybankpb.Bank_Withdraw_FullMethodName,
	read:     boneybankpb.Bank_ReadBalance_FullMethodName,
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

func (d driver) Targets(request scenarios.Request) []string {
	if request.Op == compareAndSwap {
		return d.scenario.Group(boney)
	}
	return d.scenario.Group(bank)
}

func (driver) Call(ctx context.Context, conn grpc.ClientConnInterface, client string, n int, request scenarios.Request) (scenarios.Answer, error) {
	if request.Op == compareAndSwap {
		reply, err := boneybankpb.NewBoneyClient(conn).CompareAndSwap(ctx, &boneybankpb.CompareAndSwapRequest{
			Slot: int32(number(request.Args[slotField])), Value: int32(number(request.Args[proposalField])),
		})
		return swapAnswer(request, reply), err
	}
	reply := &boneybankpb.BankReply{}
	err := conn.Invoke(ctx, bankMethods[request.Op], &boneybankpb.BankRequest{
		Client: client, Number: int64(n), Account: request.Args[accountField], Amount: request.Args[amountField],
	}, reply)
	return bankAnswer(request, reply), err
}

func swapAnswer(request scenarios.Request, reply *boneybankpb.CompareAndSwapReply) scenarios.Answer {
	answer := scenarios.Answer{Result: scenarios.Fields{valueField: strconv.Itoa(int(reply.GetValue()))}}
	if slot := int(reply.GetSlot()); slot != number(request.Args[slotField]) {
		answer.Flaw = fmt.Sprintf("its slot field is %d, not that of the request", slot)
	}
	return answer
}

func bankAnswer(request scenarios.Request, reply *boneybankpb.BankReply) scenarios.Answer {
	answer := scenarios.Answer{Result: scenarios.Fields{}, Role: backupRole, Seq: reply.Seq}
	if reply.Primary {
		answer.Role = primaryRole
	}
	take := func(field, text string) {
		if money, ok := repliedNumber(text); ok {
			answer.Result[field] = money.String()
			return
		}
		answer.Result[field] = textfile.Shorten(text, 60)
		answer.Flaw = fmt.Sprintf("its %s %q is not a decimal number", field, answer.Result[field])
	}
	take(balanceField, reply.Balance)
	if request.Op == withdraw {
		take(valueField, reply.Value)
	}
	return answer
}

func (driver) OverhearRequest(method string, payload []byte) (scenarios.Request, bool) {
	var request boneybankpb.CompareAndSwapRequest
	if method != boneybankpb.Boney_CompareAndSwap_FullMethodName || proto.Unmarshal(payload, &request) != nil {
		return scenarios.Request{}, false
	}
	return swapRequest(int(request.Slot), int(request.Value)), true
}

func (driver) OverhearReply(request scenarios.Request, payload []byte) scenarios.Answer {
	var reply boneybankpb.CompareAndSwapReply
	if proto.Unmarshal(payload, &reply) != nil {
		return scenarios.Answer{Flaw: "it is not a CompareAndSwapReply"}
	}
	return swapAnswer(request, &reply)
}

// Audit reads every account that a client or an expectation names.
func (d driver) Audit() []scenarios.Request {
	var reads []scenarios.Request
	seen := map[string]bool{}
	add := func(account string) {
		if !seen[account] {
			seen[account] = true
			request, _ := bankRequest(read, account, "")
			reads = append(reads, request)
		}
	}
	for _, client := range d.scenario.Clients {
		for _, step := range client.Steps {
			if bankMethods[step.Request.Op] != "" {
				add(step.Request.Args[accountField])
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
