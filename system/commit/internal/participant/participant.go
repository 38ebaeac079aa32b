// Package participant is the core of two-phase and three-phase commit. Every participant can
// coordinate, and every state is on disk before anything that rests on it is sent.
package participant

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/commitpb"
	pb "github.com/boneyard/boneyard/system/commit/internal/participant/participantpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// timeout is in slots. It can only make a participant abort before it has voted, or ask.
const timeout = 3

type serial struct {
	client string
	number int64
}

// Core is a durable machine.Core that serves Transactions with Outcomes, and reports Changes.
type Core struct {
	group     machine.Group
	slot      int
	suspected []string
	bySerial  map[serial]*transaction
	// open holds, in order of arrival, those that had no decision when the slot began, and newer ones.
	open []*transaction
}

type transaction struct {
	*commitpb.Transaction
	state       commitpb.State
	coordinator string
	// since is the slot in which it entered its state.
	since int
	calls []machine.CallID
	// confirmed holds who has answered this participant's present round as coordinator.
	confirmed map[string]bool
	termination
}

// New returns a participant that has stored nothing.
func New(group machine.Group) *Core {
	return &Core{group: group, bySerial: map[serial]*transaction{}}
}

func (c *Core) find(request *commitpb.Transaction) *transaction {
	id := serial{request.GetSerial().GetClient(), request.GetSerial().GetNumber()}
	if c.bySerial[id] == nil {
		c.bySerial[id] = &transaction{Transaction: request, termination: newTermination()}
		c.open = append(c.open, c.bySerial[id])
	}
	return c.bySerial[id]
}

func (t *transaction) decided() bool {
	return t.state == commitpb.State_COMMIT || t.state == commitpb.State_ABORT
}

func (t *transaction) uncertain() bool {
	return t.state == commitpb.State_READY || t.state == commitpb.State_PRECOMMIT
}

// Restore implements machine.Durable.
func (c *Core) Restore(_ string, stored proto.Message) {
	if record, is := stored.(*pb.Record); is {
		t := c.find(record.Transaction)
		t.state, t.coordinator, t.recovered = record.State, record.Coordinator, true
	}
}

func (c *Core) enter(t *transaction, state commitpb.State, out *machine.Outbox) {
	t.state, t.since, t.confirmed = state, c.slot, map[string]bool{c.group.Self: true}
	out.Store(fmt.Sprintf("%s/%016d", t.GetSerial().GetClient(), t.GetSerial().GetNumber()), &pb.Record{Transaction: t.Transaction, State: state, Coordinator: t.coordinator})
	out.Report(&commitpb.Change{Serial: t.Serial, State: state})
	out.Notef("(%s,%d) is %s", t.GetSerial().GetClient(), t.GetSerial().GetNumber(), state)
}

// BeginSlot implements machine.Core.
func (c *Core) BeginSlot(slot int, suspected []string, out *machine.Outbox) {
	if c.slot == 0 {
		for _, t := range c.open {
			out.Report(&commitpb.Change{Serial: t.Serial, State: t.state})
		}
	}
	c.slot, c.suspected, c.open = slot, suspected, slices.DeleteFunc(c.open, (*transaction).decided)
	for _, t := range c.open {
		late := slot >= t.since+timeout
		switch {
		case !t.uncertain() && (t.recovered || late):
			c.decide(t, commitpb.State_ABORT, out)
		case t.uncertain():
			// Asking again makes up for answers that were lost in a crash.
			t.asking, t.mustAsk = false, t.mustAsk || t.recovered || late
		}
		c.advance(t, out)
	}
}

// Serve implements machine.Core. A transaction that is known already is not started again.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	asked, _ := request.(*commitpb.Transaction)
	t := c.find(asked)
	if t.decided() {
		out.Reply(call, &commitpb.Outcome{State: t.state})
		return
	}
	if t.calls = append(t.calls, call); t.state == commitpb.State_STATE_UNKNOWN {
		c.enter(t, commitpb.State_INIT, out)
	}
	c.advance(t, out)
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	step, isStep := message.(*pb.Step)
	if !isStep {
		return
	}
	t := c.find(step.Transaction)
	switch kind := step.Kind.(type) {
	case *pb.Step_GlobalCommit:
		c.adopt(t, commitpb.State_COMMIT, out)
	case *pb.Step_GlobalAbort:
		c.adopt(t, commitpb.State_ABORT, out)
	case *pb.Step_VoteRequest:
		c.vote(from, t, out)
	case *pb.Step_VoteCommit:
		c.confirm(from, t, commitpb.State_WAIT, out)
	case *pb.Step_PrepareCommit:
		c.precommit(from, t, out)
	case *pb.Step_ReadyCommit:
		c.confirm(from, t, commitpb.State_PRECOMMIT, out)
	case *pb.Step_Ask:
		c.onAsk(from, t, kind.Ask, out)
	case *pb.Step_Uncertain:
		t.hear(from, kind.Uncertain)
	}
	if t.state == commitpb.State_STATE_UNKNOWN {
		c.enter(t, commitpb.State_INIT, out)
	}
	c.advance(t, out)
}

// Wake implements machine.Core. Time-outs count slots, so there are no timers.
func (c *Core) Wake(machine.TimerID, *machine.Outbox) {}

// Status implements machine.Core.
func (c *Core) Status() string {
	text := fmt.Sprintf("slot %d, %d transactions", c.slot, len(c.bySerial))
	for _, t := range c.open {
		if !t.decided() {
			text += fmt.Sprintf("; (%s,%d) is %s under %q", t.GetSerial().GetClient(), t.GetSerial().GetNumber(), t.state, t.coordinator)
		}
	}
	return text
}
