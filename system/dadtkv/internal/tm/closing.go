package tm

import (
	"slices"

	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/dadtkv/internal/tm/tmpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// force starts to close a lease without its holder.
func (c *Core) force(l *lease, out *machine.Outbox) {
	if l.ended || l.fences != nil {
		return
	}
	out.Notef("fencing %s", l)
	l.fenced, l.fences = true, map[string]bool{}
	c.group.SendToPeers(&tmpb.Fence{Lease: l.name()}, out)
	c.onFenced(c.group.Self, l, l.prepared)
}

func (c *Core) onFence(from string, l *lease, out *machine.Outbox) {
	l.fenced = true
	if l.ended {
		out.Send(from, &tmpb.Closing{Lease: l.name(), Entries: l.committed})
		return
	}
	out.Send(from, &tmpb.Fenced{Lease: l.name(), Entries: l.prepared})
	if l.manager == c.group.Self {
		// Its transactions must not wait for a closer that may crash.
		c.force(l, out)
	}
}

func (c *Core) onFenced(from string, l *lease, entries []*tmpb.Entry) {
	if l.fences == nil || len(l.fences) >= c.group.Majority() {
		return
	}
	if len(entries) > len(l.longest) {
		l.longest = entries
	}
	if l.fences[from] = true; len(l.fences) >= c.group.Majority() {
		c.closings = append(c.closings, &tmpb.Closing{Lease: l.name(), Entries: l.longest})
	}
}

// Proposal implements paxos.Service. Two fences may differ in whether they saw the last entry.
func (c *Core) Proposal() *anypb.Any {
	c.closings = slices.DeleteFunc(c.closings, func(m *tmpb.Closing) bool { return c.lease(m.Lease.Manager, m.Lease.Number).ended })
	if len(c.closings) == 0 {
		return nil
	}
	return machine.Pack(c.closings[0])
}

// Execute implements paxos.Service. The first closing of a lease counts.
func (c *Core) Execute(value *anypb.Any, out *machine.Outbox) {
	closing := &tmpb.Closing{}
	if err := value.UnmarshalTo(closing); err == nil {
		c.close(closing, out)
	}
}

// close passes the news on, since those who trust the holder would wait for it otherwise.
func (c *Core) close(m *tmpb.Closing, out *machine.Outbox) {
	l := c.lease(m.Lease.GetManager(), m.Lease.GetNumber())
	if l.ended {
		return
	}
	out.Notef("%s is closed with %d entries", l, len(m.Entries))
	l.committed, l.fenced, l.ended, c.touched = m.Entries, true, true, append(c.touched, l)
	c.group.SendToPeers(m, out)
	if l.round != nil {
		c.endRound(l, out)
	}
	c.moveWaiting(l, out)
}
