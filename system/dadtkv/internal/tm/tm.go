// Package tm is the core of a transaction manager.
//
// Each lease has a log of entries, to which only its holder appends, and an entry counts once a
// majority has it. Every manager applies the logs in the order of the leases, so a lease is usable
// where all earlier ones on its keys have ended. A holder ends its own with a release. Another's is
// closed by fencing it at a majority, which shows every entry that can have counted, and agreeing
// on the longest log seen.
package tm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/detector"
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm/tmpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos"
)

// AbortKey alone in a reply says that the transaction has left no trace.
const AbortKey = "abort"

// Core is a machine.Core that serves TxRequests, Epochs and StatusRequests.
type Core struct {
	group         machine.Group
	leaseManagers []string
	detector      *detector.Detector
	store         map[string]int64

	leases map[leaseID]*lease
	// queues holds, by key, the granted leases that have not been applied to their end.
	queues map[string][]*lease
	// epoch is the last one taken in, and early holds those that came before their turn.
	epoch     int64
	early     map[int64]*dadtkvpb.Epoch
	requested int64
	// touched holds the leases for which something may be possible now.
	touched []*lease

	paxos *paxos.Replica
	// closings holds what this manager's fences have found, for Paxos to decide.
	closings []*tmpb.Closing
	// silent is whom the detector had given up on when the leases were last looked through.
	silent []string
}

// New returns a transaction manager's core.
func New(group machine.Group, leaseManagers []string, seed uint64) *Core {
	c := &Core{
		group: group, leaseManagers: leaseManagers, detector: detector.New(group), store: map[string]int64{},
		leases: map[leaseID]*lease{}, queues: map[string][]*lease{}, early: map[int64]*dadtkvpb.Epoch{},
	}
	c.paxos = paxos.New(group, c, seed)
	return c
}

// BeginSlot implements machine.Core. Whoever has a lease to close leads the Paxos for that.
func (c *Core) BeginSlot(slot int, suspected []string, out *machine.Outbox) {
	c.paxos.Lead(true, out)
	c.detector.BeginSlot(slot, suspected, out)
	c.advance(out)
}

// Serve implements machine.Core.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	switch m := request.(type) {
	case *dadtkvpb.TxRequest:
		c.submit(newTransaction(call, m), out)
	case *dadtkvpb.Epoch:
		out.Reply(call, &dadtkvpb.Ack{})
		c.takeEpoch(m)
	default:
		out.Reply(call, &dadtkvpb.Ack{})
		out.Notef("%s", c.Status())
	}
	c.advance(out)
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	c.detector.Receive(from, message, out)
	switch m := message.(type) {
	case *tmpb.Prepare:
		c.onPrepare(c.lease(from, m.Lease), m.Entry, out)
	case *tmpb.Prepared:
		c.onPrepared(from, c.lease(c.group.Self, m.Lease), m.Count, out)
	case *tmpb.Refused:
		c.force(c.lease(c.group.Self, m.Lease), out)
	case *tmpb.Commit:
		c.onCommit(c.lease(from, m.Lease), m)
	case *tmpb.Fence:
		c.onFence(from, c.lease(m.Lease.GetManager(), m.Lease.GetNumber()), out)
	case *tmpb.Fenced:
		c.onFenced(from, c.lease(m.Lease.GetManager(), m.Lease.GetNumber()), m.Entries)
	case *tmpb.Closing:
		c.close(m, out)
	default:
		c.paxos.Receive(from, message, out)
	}
	c.advance(out)
}

// PeerDown implements machine.PeerWatcher.
func (c *Core) PeerDown(peer string, out *machine.Outbox) {
	c.detector.PeerDown(peer)
	c.advance(out)
}

// Wake implements machine.Core.
func (c *Core) Wake(_ machine.TimerID, out *machine.Outbox) {
	c.paxos.Wake(out)
	c.advance(out)
}

// advance does all that the last event has made possible.
func (c *Core) advance(out *machine.Outbox) {
	if silent := c.detector.Silent(); !slices.Equal(silent, c.silent) {
		c.silent = silent
		for _, key := range slices.Sorted(maps.Keys(c.queues)) {
			c.touched = append(c.touched, c.queues[key]...)
		}
	}
	for c.paxos.Advance(out); len(c.touched) > 0; c.paxos.Advance(out) {
		l := c.touched[0]
		c.touched = c.touched[1:]
		if slices.Contains(c.silent, l.manager) && c.isWanted(l) {
			c.force(l, out)
		}
		if c.isFirst(l) {
			c.apply(l)
			c.use(l, out)
		}
	}
}

// Status implements machine.Core.
func (c *Core) Status() string {
	var values, queues []string
	for _, key := range slices.Sorted(maps.Keys(c.store)) {
		values = append(values, fmt.Sprintf("%q=%d", key, c.store[key]))
	}
	for _, key := range slices.Sorted(maps.Keys(c.queues)) {
		queues = append(queues, fmt.Sprintf("%q%v", key, c.queues[key]))
	}
	return fmt.Sprintf("epoch %d, given up on %v, leases {%s}, store {%s}", c.epoch, c.silent, strings.Join(queues, " "), strings.Join(values, " "))
}
