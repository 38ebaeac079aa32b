package chimera

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/system/api/chimerapb"
)

var methods = map[string]string{
	ledger.Deposit:  chimerapb.Chimera_Deposit_FullMethodName,
	ledger.Withdraw: chimerapb.Chimera_Withdraw_FullMethodName,
	ledger.Read:     chimerapb.Chimera_Balance_FullMethodName,
}

// driver plays Chimera's clients.
type driver struct {
	scenario *scenarios.Scenario
}

func newDriver(s *scenarios.Scenario) runner.Driver {
	return driver{s}
}

func (d driver) Config(servers []scenarios.Server) string {
	return config.ForProcess(d.scenario, roles, servers)
}

func (d driver) Route(op *scenarios.Operation, up func(string) bool) runner.Route {
	return runner.Nearest(d.scenario, d.scenario.Group(node), op, up)
}

func (driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	return methods[op.Op], &chimerapb.Operation{Amount: op.Args[ledger.AmountField]}, &chimerapb.Result{}
}

func (driver) Answer(request scenarios.Request, reply proto.Message) scenarios.Answer {
	result, _ := reply.(*chimerapb.Result)
	answer := ledger.Answer(request.Op, result.GetValue(), result.GetBalance())
	if answer.Seq = result.GetPosition(); answer.Seq < 1 {
		answer.Flaw = fmt.Sprintf("its position is %d", answer.Seq)
	}
	return answer
}

func (driver) Observe(*scenarios.Operation, scenarios.Answer) {}

// Due only hopes for answers in slots with faults, where a node may rightly be waiting for a busy one.
func (d driver) Due(slot int, pending []*scenarios.Operation, open func(from, to string) bool) *runner.Debt {
	alive, majority := d.scenario.Living(slot, node)
	for _, op := range pending {
		switch {
		// One that was asked when every node was down has gone nowhere.
		case !majority || op.Server == "":
		case !d.scenario.Disturbed(slot):
			return &runner.Debt{Operation: op}
		case d.reachesMajority(op.Server, alive, open):
			return &runner.Debt{Operation: op, Kind: runner.Likely}
		}
	}
	return nil
}

func (d driver) reachesMajority(id string, alive []string, open func(from, to string) bool) bool {
	reached := slices.DeleteFunc(slices.Clone(alive), func(other string) bool { return !faults.Joins([]string{id, other}, open) })
	return len(reached) > len(d.scenario.Servers)/2
}

func mustAnswer(s *scenarios.Scenario) assignment.AnswerRule {
	return func(op *scenarios.Operation, slot int, open func(from, to string) bool, premised bool) bool {
		alive, majority := s.Living(slot, node)
		return premised || majority && op.Server != "" && faults.Joins(alive, open)
	}
}

func (d driver) Overdue(slot int, debt runner.Debt) string {
	op := debt.Operation
	return fmt.Sprintf("Node %s did not answer %s, asked in %s, although a majority was up in %s.", op.Server, op, d.scenario.SlotName(op.Slot), d.scenario.SlotName(slot))
}

// Audit reads at every node, since each has a log of its own.
func (d driver) Audit(round int) (reads []scenarios.Request) {
	alive, majority := d.scenario.Living(d.scenario.HealingSlot(), node)
	for i := 0; i < len(alive) && majority && round == 0; i++ {
		request, _ := ledger.NewRequest(ledger.Read, "", "")
		reads = append(reads, request.To(alive[i]))
	}
	return reads
}
