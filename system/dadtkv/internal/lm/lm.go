// Package lm is the core of a lease manager: one Paxos instance in each slot orders the new requests.
package lm

import (
	"cmp"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/detector"
	"github.com/boneyard/boneyard/system/dadtkv/internal/lm/lmpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos"
)

type leaseID struct {
	manager string
	number  int64
}

// Core is a machine.Core that serves Leases and StatusRequests.
type Core struct {
	group     machine.Group
	managers  []string
	paxos     *paxos.Replica
	detector  *detector.Detector
	suspected []string
	leader    string
	// slot is the present one, and spent that of the last epoch.
	slot, spent int32
	known       map[leaseID]bool
	// unordered is in the order that an epoch has.
	unordered []*dadtkvpb.Lease
}

// New returns the core of a lease manager for some transaction managers.
func New(group machine.Group, managers []string, seed uint64) *Core {
	c := &Core{group: group, managers: managers, detector: detector.New(group), known: map[leaseID]bool{}}
	c.paxos = paxos.New(group, c, seed)
	return c
}

// BeginSlot lets the leader start an epoch: now if it has requests, or else with the first to come.
func (c *Core) BeginSlot(slot int, suspected []string, out *machine.Outbox) {
	c.slot, c.suspected = int32(slot), suspected
	c.detector.BeginSlot(slot, suspected, out)
	c.lead(out)
}

func (c *Core) lead(out *machine.Outbox) {
	c.leader = c.group.Leader(append(c.detector.Silent(), c.suspected...))
	c.paxos.Lead(c.leader == c.group.Self, out)
}

// Serve implements machine.Core.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	out.Reply(call, &dadtkvpb.Ack{})
	lease, isLease := request.(*dadtkvpb.Lease)
	if !isLease {
		out.Notef("%s", c.Status())
	} else if id := (leaseID{lease.Manager, lease.Number}); !c.known[id] {
		place, _ := slices.BinarySearchFunc(c.unordered, lease, c.compare)
		c.known[id], c.unordered = true, slices.Insert(c.unordered, place, lease)
		c.paxos.Advance(out)
	}
}

func (c *Core) compare(a, b *dadtkvpb.Lease) int {
	return cmp.Or(slices.Index(c.managers, a.Manager)-slices.Index(c.managers, b.Manager), cmp.Compare(a.Number, b.Number))
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	c.detector.Receive(from, message, out)
	c.lead(out)
	c.paxos.Receive(from, message, out)
}

// PeerDown implements machine.PeerWatcher.
func (c *Core) PeerDown(peer string, out *machine.Outbox) {
	c.detector.PeerDown(peer)
	c.lead(out)
}

// Wake implements machine.Core.
func (c *Core) Wake(_ machine.TimerID, out *machine.Outbox) {
	c.paxos.Wake(out)
}

// Status implements machine.Core.
func (c *Core) Status() string {
	return fmt.Sprintf("slot %d, leader %s, %d epochs decided, %d requests unordered", c.slot, c.leader, c.paxos.Decided(), len(c.unordered))
}

// Proposal implements paxos.Service.
func (c *Core) Proposal() *anypb.Any {
	if len(c.unordered) == 0 || c.spent >= c.slot {
		return nil
	}
	return machine.Pack(&lmpb.Batch{Slot: c.slot, Leases: c.unordered})
}

// Execute implements paxos.Service. Every learner tells the transaction managers, since any one
// may crash before it has told them all.
func (c *Core) Execute(value *anypb.Any, out *machine.Outbox) {
	var batch lmpb.Batch
	if err := value.UnmarshalTo(&batch); err != nil {
		out.Notef("a decided value is no batch, so its epoch is empty: %v", err)
	}
	c.spent = batch.Slot
	for _, lease := range batch.Leases {
		c.known[leaseID{lease.Manager, lease.Number}] = true
		c.unordered = slices.DeleteFunc(c.unordered, func(other *dadtkvpb.Lease) bool {
			return other.Manager == lease.Manager && other.Number == lease.Number
		})
	}
	c.announce(&dadtkvpb.Epoch{Number: int64(c.paxos.Decided()), Leases: batch.Leases}, out)
}

func (c *Core) announce(epoch *dadtkvpb.Epoch, out *machine.Outbox) {
	out.Notef("epoch %d grants %d leases", epoch.Number, len(epoch.Leases))
	for _, manager := range c.managers {
		out.Call(manager, epoch)
	}
}
