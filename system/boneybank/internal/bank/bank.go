// Package bank is the core of a bank server: primary-backup replication under a lease per slot.
//
// The protocol is safe for the reason that Paxos is, with the slot as ballot: a backup that has
// answered a new primary's ListPending never again acknowledges an earlier primary, so whatever a
// majority acknowledged shows up in every later cleanup.
package bank

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/boneybankpb"
	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// Core is a machine.Core that serves bankpb.Commands with BankReplies.
type Core struct {
	group    machine.Group
	leases   leases
	log      log
	ledger   ledger
	requests requests
	// held keeps, in order of arrival, the messages that wait for an election's result.
	held []heldMessage
	// asked is, by peer, the sequence number up to which commits have been requested from it.
	asked map[string]int64
	// executedAt is, by peer, how far it is known to have executed.
	executedAt map[string]int64
	// reign is nil unless this server is the primary of the last slot whose primary it knows.
	reign *reign
}

// New returns a bank server's core. The members' ids must be numbers, as Boney's values are.
func New(group machine.Group, boneys []string) *Core {
	return &Core{
		group:      group,
		leases:     leases{boneys: boneys},
		log:        newLog(),
		ledger:     newLedger(),
		requests:   requests{calls: map[commandID][]machine.CallID{}},
		asked:      map[string]int64{},
		executedAt: map[string]int64{},
	}
}

// BeginSlot ends the last lease and starts the election for the next.
func (c *Core) BeginSlot(_ int, suspected []string, out *machine.Outbox) {
	c.leases.beginSlot(c.group.Leader(suspected), out)
}

// Serve takes a client's command. Reads go the same way as writes.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	command, ok := request.(*bankpb.Command)
	if !ok {
		return
	}
	c.requests.add(call, command)
	if result, executed := c.ledger.recall(command); executed {
		c.answer(command, result, out)
	} else if c.mayOrder() {
		c.order(command, out)
	}
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	switch m := message.(type) {
	case *boneybankpb.CompareAndSwapReply:
		c.onElection(m, out)
	case *bankpb.Tentative:
		if c.admit(from, m, m.Slot) {
			c.onTentative(from, m, out)
		}
	case *bankpb.ListPending:
		if c.admit(from, m, m.Slot) {
			c.onListPending(from, m, out)
		}
	case *bankpb.Ack:
		c.onAck(from, m, out)
	case *bankpb.Pending:
		c.onPending(from, m, out)
	case *bankpb.Commit:
		// A commit is a fact, whoever reports it and however late.
		c.commit(m, out)
		c.catchUpTo(m.Seq, from, out)
	case *bankpb.CatchUp:
		for _, commit := range c.log.commitsAbove(m.LastKnown) {
			out.Send(from, commit)
		}
	}
}

// Wake implements machine.Core. A bank server sets no timers.
func (c *Core) Wake(machine.TimerID, *machine.Outbox) {}

// Status implements machine.Core.
func (c *Core) Status() string {
	return fmt.Sprintf("slot %d, primary known up to slot %d, %d commands executed, %d waiting",
		c.leases.slot(), len(c.leases.primaries), c.log.executed(), len(c.requests.calls))
}

func (c *Core) holdsLease() bool {
	return c.leases.current() == c.group.Self
}

func (c *Core) onElection(m *boneybankpb.CompareAndSwapReply, out *machine.Outbox) {
	primary, news := c.leases.learn(m, out)
	if !news {
		return
	}
	if primary != c.group.Self {
		c.reign = nil
	} else if c.reign == nil {
		c.reign = newReign()
	}
	if c.leases.current() != "" {
		c.releaseHeld(out)
		c.lead(out)
	}
}

func (c *Core) commit(m *bankpb.Commit, out *machine.Outbox) {
	for _, next := range c.log.commit(m) {
		if next.Command != nil {
			c.answer(next.Command, c.ledger.execute(next.Seq, next.Command, out), out)
		}
	}
	c.log.forget(m.Everywhere)
}

func (c *Core) answer(command *bankpb.Command, result result, out *machine.Outbox) {
	if c.reign != nil {
		delete(c.reign.numbered, idOf(command))
	}
	for _, call := range c.requests.remove(command) {
		if result.seq == 0 {
			out.Reply(call, &bankpb.Forgotten{})
			continue
		}
		out.Reply(call, &boneybankpb.BankReply{
			Value: result.value, Balance: result.balance, Seq: result.seq, Primary: c.holdsLease(),
		})
	}
}
