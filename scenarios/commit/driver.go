package commit

import (
	"context"
	"fmt"
	"slices"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/commitpb"
)

// driver plays the clients, and follows each transaction until every participant has decided.
type driver struct {
	scenario *scenarios.Scenario
	bySerial map[string]*story
	open     []*story
	// started holds when each participant last did.
	started map[string]scenarios.Event
}

func newDriver(s *scenarios.Scenario) runner.Driver {
	return &driver{scenario: s, bySerial: map[string]*story{}, started: map[string]scenarios.Event{}}
}

func (d *driver) Config(servers []scenarios.Server) string {
	return config.ForProcess(d.scenario, roles, servers)
}

func (d *driver) Route(op *scenarios.Operation, _ func(string) bool) runner.Route {
	if d.bySerial[serialOf(op)] == nil {
		d.bySerial[serialOf(op)] = &story{op: op}
		d.open = append(d.open, d.bySerial[serialOf(op)])
	}
	return runner.Route{Servers: d.scenario.Group(node)}
}

func (*driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	request = &commitpb.Transaction{Serial: &commitpb.Serial{Client: op.Client, Number: int64(op.Number)}, ThreePhase: op.Op == threePhase, Vetoes: vetoes(op.Request)}
	return commitpb.Participant_Run_FullMethodName, request, &commitpb.Outcome{}
}

func (*driver) Answer(_ scenarios.Request, reply proto.Message) scenarios.Answer {
	outcome, _ := reply.(*commitpb.Outcome)
	answer := scenarios.Answer{Result: scenarios.Fields{outcomeField: outcome.GetState().String()}}
	if !isDecision(outcome.GetState().String()) {
		answer.Flaw = "its state is neither COMMIT nor ABORT"
	}
	return answer
}

func (*driver) Watch(ctx context.Context, conn grpc.ClientConnInterface) func() (proto.Message, error) {
	return runner.Receive(commitpb.NewParticipantClient(conn).Watch(ctx, &commitpb.WatchRequest{}))
}

func serialText(client string, number int64) string {
	return fmt.Sprint(textfile.Shorten(client, 100), "#", number)
}

func (*driver) Event(message proto.Message) scenarios.Event {
	change, _ := message.(*commitpb.Change)
	serial, state := serialText(change.GetSerial().GetClient(), change.GetSerial().GetNumber()), change.GetState().String()
	e := scenarios.Event{Kind: changeKind, Fields: scenarios.Fields{serialField: serial, stateField: state}, Text: state + " " + serial}
	if commitpb.State_value[state] == 0 {
		e.Flaw = "it has no known state"
	}
	return e
}

func (d *driver) Witness(e scenarios.Event) {
	if t := d.bySerial[e.Fields[serialField]]; t != nil {
		t.changes = append(t.changes, e)
	} else if e.Kind == scenarios.Started {
		d.started[e.Server] = e
	}
}

func (*driver) Observe(*scenarios.Operation, scenarios.Answer) {}

func (*driver) Audit(int) []scenarios.Request { return nil }

func (d *driver) Due(slot int, _ []*scenarios.Operation, _ func(from, to string) bool) *runner.Debt {
	s := d.scenario
	alive, _ := s.Living(slot, node)
	d.open = slices.DeleteFunc(d.open, func(t *story) bool { return t.op.First() != nil && t.undecided(s.Group(node), slot) == "" })
	var eventual *runner.Debt
	for _, t := range d.open {
		debt := &runner.Debt{Operation: t.op, What: t.undecided(alive, slot)}
		switch {
		case len(alive) == 0 || debt.What == "" && t.op.First() != nil:
		case !s.Disturbed(slot) && (debt.What == "" || isUntroubled(s, scenarios.Span{First: t.op.Slot, Last: slot})):
			return debt
		case eventual == nil && d.canEnd(t, alive, slot):
			debt.Kind, eventual = runner.Eventual, debt
		}
	}
	for i, e := range s.Expect {
		t := d.bySerial[serialText(e.Subject, 1)]
		if e.Kind != States || !e.Slots.Contains(slot) || t == nil {
			continue
		}
		// A wrong decision will not change, however long the run waits.
		if id := t.differs(e, slot); id != "" && (e.Premise || !isDecision(t.stateAt(id, slot))) {
			return &runner.Debt{Kind: runner.Expected, Expectation: &s.Expect[i], What: fmt.Sprint("expectation ", i)}
		}
	}
	return eventual
}

// undecided is one of some participants that has not reported a decision, or "".
func (t *story) undecided(ids []string, slot int) string {
	if i := slices.IndexFunc(ids, func(id string) bool { return !isDecision(t.stateAt(id, slot)) }); i >= 0 {
		return ids[i]
	}
	return ""
}

// canEnd says whether the live participants must come to a decision, once they suspect all others.
func (d *driver) canEnd(t *story, alive []string, slot int) bool {
	return len(alive) == len(d.scenario.Servers) || slices.ContainsFunc(alive, func(id string) bool {
		state, neverCrashed := t.stateAt(id, slot), d.started[id].At < t.op.Call
		// One that has reported nothing may have voted just before a kill.
		return isDecision(state) || neverCrashed && (t.op.Op == threePhase || state == "INIT" || state == "WAIT")
	})
}

var breakingCalls = []scenarios.FaultKind{scenarios.Crash, scenarios.Cut, scenarios.Drop, scenarios.Lose}

// isUntroubled holds if nobody crashes, nobody is suspected and no connection breaks.
func isUntroubled(s *scenarios.Scenario, slots scenarios.Span) bool {
	for slot := slots.First; slot <= slots.Last; slot++ {
		if alive, _ := s.Living(slot, node); !s.Schedule.At(slot).Equal(scenarios.Slot{}) || len(alive) < len(s.Servers) || slices.Contains(s.Cuts, slot) {
			return false
		}
	}
	return !slices.ContainsFunc(s.Faults, func(f scenarios.Fault) bool {
		return f.Slots.First <= slots.Last && f.Slots.Last >= slots.First && slices.Contains(breakingCalls, f.Kind)
	})
}

func (d *driver) Overdue(slot int, debt runner.Debt) string {
	op := debt.Operation
	if debt.What == "" {
		return fmt.Sprintf("No participant answered %s in %s, although the transaction was decided.", op, d.scenario.SlotName(slot))
	}
	return fmt.Sprintf("%s was still %s on %s in %s, although the participants that were up could have decided.",
		debt.What, d.bySerial[serialOf(op)].stateAt(debt.What, slot), op, d.scenario.SlotName(slot))
}
