// Package boney is the core of a Boney server: write-once slots on top of Paxos.
package boney

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/boney/boneypb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos"
)

// Core is a machine.Core that serves CompareAndSwapRequests.
type Core struct {
	group  machine.Group
	paxos  *paxos.Replica
	leader string
	values map[int32]int32
	// unordered holds, in order of arrival, the commands whose slot has no value yet.
	unordered []*boneybankpb.CompareAndSwapRequest
	waiting   map[int32][]machine.CallID
}

// New returns a Boney server's core.
func New(group machine.Group, seed uint64) *Core {
	c := &Core{group: group, values: map[int32]int32{}, waiting: map[int32][]machine.CallID{}}
	c.paxos = paxos.New(group, c, seed)
	return c
}

// BeginSlot only tells Boney whom it suspects: its own slots have nothing to do with time.
func (c *Core) BeginSlot(_ int, suspected []string, out *machine.Outbox) {
	c.leader = c.group.Leader(suspected)
	c.paxos.Lead(c.leader == c.group.Self, out)
}

// Serve answers at once for a slot that has a value, since a value never changes.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	command, ok := request.(*boneybankpb.CompareAndSwapRequest)
	if !ok {
		return
	}
	c.waiting[command.Slot] = append(c.waiting[command.Slot], call)
	if _, taken := c.values[command.Slot]; taken {
		c.answer(command.Slot, out)
		return
	}
	c.unordered = append(c.unordered, command)
	c.paxos.Advance(out)
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	c.paxos.Receive(from, message, out)
}

// Wake implements machine.Core.
func (c *Core) Wake(_ machine.TimerID, out *machine.Outbox) {
	c.paxos.Wake(out)
}

// Status implements machine.Core.
func (c *Core) Status() string {
	return fmt.Sprintf("leader %s, %d instances decided, %d slots taken, %d commands unordered",
		c.leader, c.paxos.Decided(), len(c.values), len(c.unordered))
}

// Proposal implements paxos.Service.
func (c *Core) Proposal() *anypb.Any {
	if len(c.unordered) == 0 {
		return nil
	}
	return machine.Pack(&boneypb.Batch{Commands: c.unordered})
}

// Execute implements paxos.Service. The first command for a slot wins it.
func (c *Core) Execute(value *anypb.Any, out *machine.Outbox) {
	var batch boneypb.Batch
	if err := value.UnmarshalTo(&batch); err != nil {
		out.Notef("skipping a decided value that is no batch: %v", err)
		return
	}
	for _, command := range batch.Commands {
		if _, taken := c.values[command.Slot]; !taken {
			c.values[command.Slot] = command.Value
			out.Notef("slot %d has value %d", command.Slot, command.Value)
			c.answer(command.Slot, out)
		}
	}
	c.unordered = slices.DeleteFunc(c.unordered, func(command *boneybankpb.CompareAndSwapRequest) bool {
		_, taken := c.values[command.Slot]
		return taken
	})
}

func (c *Core) answer(slot int32, out *machine.Outbox) {
	for _, call := range c.waiting[slot] {
		out.Reply(call, &boneybankpb.CompareAndSwapReply{Slot: slot, Value: c.values[slot]})
	}
	delete(c.waiting, slot)
}
