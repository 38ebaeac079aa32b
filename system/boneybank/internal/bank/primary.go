package bank

import (
	"slices"

	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// reign is a primary's state for one unbroken run of slots.
type reign struct {
	// cleanup is nil until the first lease of the reign that has not expired on arrival.
	cleanup *cleanup
	cleaned bool
	lastSeq int64
	// numbered holds the commands that have a number in this reign and are not executed yet.
	numbered map[commandID]bool
	rounds   map[int64]*round
}

// round is one tentative number on its way to a majority.
type round struct {
	tentative *bankpb.Tentative
	acks      []string
}

func newReign() *reign {
	return &reign{numbered: map[commandID]bool{}, rounds: map[int64]*round{}}
}

func (c *Core) mayOrder() bool {
	return c.holdsLease() && c.reign.cleaned
}

// lead does what a lease allows: first the cleanup, then the commands that have been waiting.
func (c *Core) lead(out *machine.Outbox) {
	if c.holdsLease() && !c.reign.cleaned {
		c.cleanUp(out)
	}
	if c.mayOrder() {
		for _, command := range c.requests.inArrivalOrder() {
			c.order(command, out)
		}
	}
}

func (c *Core) order(command *bankpb.Command, out *machine.Outbox) {
	if !c.reign.numbered[idOf(command)] {
		c.reign.lastSeq++
		c.propose(c.reign.lastSeq, command, out)
	}
}

func (c *Core) propose(seq int64, command *bankpb.Command, out *machine.Outbox) {
	tentative := &bankpb.Tentative{Slot: c.leases.slot(), Seq: seq, Command: command}
	if command != nil {
		c.reign.numbered[idOf(command)] = true
	}
	c.reign.rounds[seq] = &round{tentative: tentative}
	c.log.accept(tentative)
	c.group.SendToPeers(tentative, out)
	c.onAck(c.group.Self, &bankpb.Ack{Slot: tentative.Slot, Seq: seq}, out)
}

// onAck needs no lease: once a majority has acknowledged a number, every later primary keeps it.
func (c *Core) onAck(from string, m *bankpb.Ack, out *machine.Outbox) {
	if c.executedAt[from] = max(c.executedAt[from], m.Executed); c.reign == nil {
		return
	}
	r := c.reign.rounds[m.Seq]
	if r == nil || r.tentative.Slot != m.Slot || slices.Contains(r.acks, from) {
		return
	}
	r.acks = append(r.acks, from)
	if len(r.acks) >= c.group.Majority() {
		delete(c.reign.rounds, m.Seq)
		c.announce(&bankpb.Commit{Seq: m.Seq, Command: r.tentative.Command, Everywhere: c.executedEverywhere()}, out)
	}
}

func (c *Core) executedEverywhere() int64 {
	least := c.log.executed()
	for _, member := range c.group.Members {
		if member != c.group.Self {
			least = min(least, c.executedAt[member])
		}
	}
	return least
}

func (c *Core) announce(commit *bankpb.Commit, out *machine.Outbox) {
	c.group.SendToPeers(commit, out)
	c.commit(commit, out)
}
