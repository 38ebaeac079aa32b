package tm

import (
	"slices"

	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm/tmpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

type transaction struct {
	call machine.CallID
	*dadtkvpb.TxRequest
	keys []string
	// reply holds what it has read, from when it starts.
	reply *dadtkvpb.TxReply
}

func newTransaction(call machine.CallID, request *dadtkvpb.TxRequest) *transaction {
	keys := slices.Clone(request.Reads)
	for _, w := range request.Writes {
		keys = append(keys, w.Key)
	}
	slices.Sort(keys)
	return &transaction{call: call, TxRequest: request, keys: slices.Compact(keys)}
}

// round is a lease's newest entry on its way to a majority.
type round struct {
	// transaction is nil for a release.
	transaction *transaction
	acks        map[string]bool
}

func (c *Core) submit(t *transaction, out *machine.Outbox) {
	if len(t.keys) == 0 {
		out.Reply(t.call, &dadtkvpb.TxReply{})
		return
	}
	l := c.reusable(t.keys)
	if l == nil {
		c.requested++
		l = c.lease(c.group.Self, c.requested)
		request := &dadtkvpb.Lease{Manager: l.manager, Number: l.number, Keys: t.keys}
		for _, manager := range c.leaseManagers {
			out.Call(manager, request)
		}
	}
	l.waiting, c.touched = append(l.waiting, t), append(c.touched, l)
}

// reusable finds a lease of this manager's that has all the keys and that nobody waits for.
func (c *Core) reusable(keys []string) *lease {
	queue := c.queues[keys[0]]
	if len(queue) == 0 {
		return nil
	}
	l := queue[len(queue)-1]
	lacks := func(key string) bool { return !slices.Contains(l.keys, key) }
	if l.manager != c.group.Self || l.fenced || l.ended || c.isWanted(l) || slices.ContainsFunc(keys, lacks) {
		return nil
	}
	return l
}

// use takes a lease that is first. If another waits for it, it serves one transaction at most.
func (c *Core) use(l *lease, out *machine.Outbox) {
	switch {
	case l.manager != c.group.Self || l.round != nil || l.fenced || l.ended:
	case c.isWanted(l) && (len(l.committed) > 0 || len(l.waiting) == 0):
		c.moveWaiting(l, out)
		c.spread(l, nil, &tmpb.Entry{Release: true}, out)
	case len(l.waiting) > 0:
		t := l.waiting[0]
		l.waiting, t.reply = l.waiting[1:], &dadtkvpb.TxReply{}
		for _, key := range t.Reads {
			if value, set := c.store[key]; set {
				t.reply.Values = append(t.reply.Values, &dadtkvpb.DadInt{Key: key, Value: value})
			}
		}
		// Reads need the majority too: only that shows that the lease has not been taken away.
		c.spread(l, t, &tmpb.Entry{Writes: t.Writes}, out)
	}
}

func (c *Core) moveWaiting(l *lease, out *machine.Outbox) {
	waiting := l.waiting
	l.waiting = nil
	for _, t := range waiting {
		c.submit(t, out)
	}
}

func (c *Core) spread(l *lease, t *transaction, entry *tmpb.Entry, out *machine.Outbox) {
	l.prepared, l.round = append(l.prepared, entry), &round{t, map[string]bool{}}
	c.group.SendToPeers(&tmpb.Prepare{Lease: l.number, Entry: entry}, out)
	c.onPrepared(c.group.Self, l, int64(len(l.prepared)), out)
}

func (c *Core) onPrepared(from string, l *lease, count int64, out *machine.Outbox) {
	if l.round == nil || count != int64(len(l.prepared)) {
		return
	}
	if l.round.acks[from] = true; len(l.round.acks) >= c.group.Majority() {
		commit := &tmpb.Commit{Lease: l.number, Index: count - 1, Entry: l.prepared[count-1]}
		c.group.SendToPeers(commit, out)
		c.onCommit(l, commit)
		c.endRound(l, out)
	}
}

// endRound answers by whether the newest entry is among the committed ones.
func (c *Core) endRound(l *lease, out *machine.Outbox) {
	t := l.round.transaction
	switch l.round = nil; {
	case t == nil:
	case len(l.committed) >= len(l.prepared):
		out.Notef("a transaction of %q commits under %s", t.Client, l)
		out.Reply(t.call, t.reply)
	default:
		out.Notef("a transaction of %q aborts: %s was taken away", t.Client, l)
		out.Reply(t.call, &dadtkvpb.TxReply{Values: []*dadtkvpb.DadInt{{Key: AbortKey}}})
	}
}
