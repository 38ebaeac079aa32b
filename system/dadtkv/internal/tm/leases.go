package tm

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/system/api/dadtkvpb"
	"github.com/boneyard/boneyard/system/dadtkv/internal/tm/tmpb"
)

type leaseID struct {
	manager string
	number  int64
}

// lease may be heard of before its epoch has come.
type lease struct {
	leaseID
	// keys is set while it is in the queues.
	keys                []string
	prepared, committed []*tmpb.Entry
	applied             int
	// ended says that committed is its whole log.
	fenced, ended bool
	// fences holds, once this manager is closing it, who has fenced it; longest is the most they had.
	fences  map[string]bool
	longest []*tmpb.Entry

	// The rest is for its holder.
	waiting []*transaction
	round   *round
}

func (l *lease) String() string {
	return fmt.Sprint(l.manager, "#", l.number)
}

func (l *lease) name() *tmpb.LeaseName {
	return &tmpb.LeaseName{Manager: l.manager, Number: l.number}
}

func (c *Core) lease(manager string, number int64) *lease {
	id := leaseID{manager, number}
	if c.leases[id] == nil {
		c.leases[id] = &lease{leaseID: id}
	}
	return c.leases[id]
}

func (c *Core) takeEpoch(epoch *dadtkvpb.Epoch) {
	if epoch.Number > c.epoch {
		c.early[epoch.Number] = epoch
	}
	for next := c.early[c.epoch+1]; next != nil; next = c.early[c.epoch+1] {
		c.epoch++
		delete(c.early, c.epoch)
		for _, granted := range next.Leases {
			c.grant(granted)
		}
	}
}

func (c *Core) grant(granted *dadtkvpb.Lease) {
	l := c.lease(granted.Manager, granted.Number)
	l.keys = slices.Compact(slices.Sorted(slices.Values(granted.Keys)))
	for _, key := range l.keys {
		if queue := c.queues[key]; len(queue) > 0 {
			c.touched = append(c.touched, queue[len(queue)-1])
		}
		c.queues[key] = append(c.queues[key], l)
	}
	c.touched = append(c.touched, l)
}

// isFirst says whether a lease is granted, and every earlier one on its keys is over here.
func (c *Core) isFirst(l *lease) bool {
	return len(l.keys) > 0 && !slices.ContainsFunc(l.keys, func(key string) bool { return c.queues[key][0] != l })
}

// isWanted says whether a later lease waits for it.
func (c *Core) isWanted(l *lease) bool {
	return slices.ContainsFunc(l.keys, func(key string) bool { return c.queues[key][len(c.queues[key])-1] != l })
}

// apply takes a lease that is first, and lets the next ones in if it has ended.
func (c *Core) apply(l *lease) {
	for ; l.applied < len(l.committed); l.applied++ {
		c.write(l.committed[l.applied])
	}
	if !l.ended {
		return
	}
	for _, key := range l.keys {
		if c.queues[key] = c.queues[key][1:]; len(c.queues[key]) > 0 {
			c.touched = append(c.touched, c.queues[key][0])
		} else {
			delete(c.queues, key)
		}
	}
	l.keys = nil
}

func (c *Core) write(entry *tmpb.Entry) {
	for _, w := range entry.GetWrites() {
		c.store[w.Key] = w.Value
	}
}
