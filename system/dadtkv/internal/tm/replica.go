package tm

import (
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm/tmpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// onPrepare need not wait for the lease's epoch, since nothing is applied before that.
func (c *Core) onPrepare(l *lease, entry *tmpb.Entry, out *machine.Outbox) {
	if l.fenced {
		out.Send(l.manager, &tmpb.Refused{Lease: l.number})
		return
	}
	l.prepared = append(l.prepared, entry)
	out.Send(l.manager, &tmpb.Prepared{Lease: l.number, Count: int64(len(l.prepared))})
}

// onCommit takes an entry that a majority has, whether or not this manager is among it.
func (c *Core) onCommit(l *lease, m *tmpb.Commit) {
	if !l.ended && m.Index == int64(len(l.committed)) {
		l.committed, l.ended, c.touched = append(l.committed, m.Entry), m.Entry.GetRelease(), append(c.touched, l)
	}
}
