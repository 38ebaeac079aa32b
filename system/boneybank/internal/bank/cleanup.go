package bank

import (
	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// cleanup gathers what earlier primaries left behind.
type cleanup struct {
	request   *bankpb.ListPending
	replied   map[string]bool
	tentative map[int64]*bankpb.Tentative
	committed map[int64]*bankpb.Commit
	highest   int64
}

// merge keeps the later slot's command under a number: only that one can have been committed.
func (u *cleanup) merge(from string, m *bankpb.Pending) {
	u.replied[from] = true
	if m.Forgotten > u.request.LastKnown {
		// This server has executed those since it asked.
		u.request, u.highest = &bankpb.ListPending{Slot: u.request.Slot, LastKnown: m.Forgotten}, max(u.highest, m.Forgotten)
	}
	for _, tentative := range m.Tentative {
		if tentative.Slot > u.tentative[tentative.Seq].GetSlot() {
			u.tentative[tentative.Seq] = tentative
		}
		u.highest = max(u.highest, tentative.Seq)
	}
	for _, commit := range m.Committed {
		u.committed[commit.Seq] = commit
		u.highest = max(u.highest, commit.Seq)
	}
}

// cleanUp starts the cleanup, and finishes it once a majority has replied. It needs the lease.
func (c *Core) cleanUp(out *machine.Outbox) {
	if c.reign.cleanup == nil {
		request := &bankpb.ListPending{Slot: c.leases.slot(), LastKnown: c.log.executed()}
		c.reign.cleanup = &cleanup{
			request: request, replied: map[string]bool{}, highest: request.LastKnown,
			tentative: map[int64]*bankpb.Tentative{}, committed: map[int64]*bankpb.Commit{},
		}
		c.reign.cleanup.merge(c.group.Self, c.log.pending(request))
		c.group.SendToPeers(request, out)
	}
	if len(c.reign.cleanup.replied) >= c.group.Majority() {
		c.finishCleanup(c.reign.cleanup, out)
	}
}

func (c *Core) onPending(from string, m *bankpb.Pending, out *machine.Outbox) {
	if c.reign == nil || c.reign.cleaned || c.reign.cleanup == nil || m.Slot != c.reign.cleanup.request.Slot {
		return
	}
	c.reign.cleanup.merge(from, m)
	c.lead(out)
}

// finishCleanup settles every number up to the highest one seen. A number that nobody in the
// majority has seen was not committed, and becomes a no-op.
func (c *Core) finishCleanup(u *cleanup, out *machine.Outbox) {
	out.Notef("cleanup found %d numbers above %d", u.highest-u.request.LastKnown, u.request.LastKnown)
	c.reign.cleaned, c.reign.lastSeq = true, u.highest
	for seq := u.request.LastKnown + 1; seq <= u.highest; seq++ {
		if commit := u.committed[seq]; commit != nil {
			c.announce(commit, out)
		} else {
			c.propose(seq, u.tentative[seq].GetCommand(), out)
		}
	}
}
