package bank

import (
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

type heldMessage struct {
	from    string
	message proto.Message
}

// admit is the fence. It passes a message sent under a slot's lease only if the sender has been
// primary ever since, and holds the message while this server cannot tell.
func (c *Core) admit(from string, message proto.Message, slot int32) bool {
	if slot > c.leases.slot() || c.leases.current() == "" {
		c.held = append(c.held, heldMessage{from, message})
		return false
	}
	return c.leases.reignsSince(from, slot)
}

func (c *Core) releaseHeld(out *machine.Outbox) {
	held := c.held
	c.held = nil
	for _, h := range held {
		c.Receive(h.from, h.message, out)
	}
}

func (c *Core) onTentative(from string, m *bankpb.Tentative, out *machine.Outbox) {
	c.log.accept(m)
	out.Send(from, &bankpb.Ack{Slot: m.Slot, Seq: m.Seq, Executed: c.log.executed()})
}

func (c *Core) onListPending(from string, m *bankpb.ListPending, out *machine.Outbox) {
	out.Send(from, c.log.pending(m))
	// An earlier request may have found the peer with gaps of its own.
	delete(c.asked, from)
	c.catchUpTo(m.LastKnown, from, out)
}

// catchUpTo asks a peer for the commits below one that it has. The primary that made them may be
// frozen with them unsent.
func (c *Core) catchUpTo(seq int64, peer string, out *machine.Outbox) {
	if seq > c.log.executed() && c.asked[peer] <= c.log.executed() {
		c.asked[peer] = seq
		out.Send(peer, &bankpb.CatchUp{LastKnown: c.log.executed()})
	}
}
