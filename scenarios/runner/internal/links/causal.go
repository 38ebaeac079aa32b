package links

import (
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

const vectorsPerPiece = 32

// vector has, for each server, the start of the latest chain from it. Once shared it is never changed.
type vector []time.Duration

// matrix has, for each server, the latest vector of that server that is known.
type matrix []vector

// Clocks is safe for concurrent use.
type Clocks struct {
	ids   []string
	mu    sync.Mutex
	known []matrix
	// carried and spare save allocations.
	carried matrix
	spare   vector
}

// NewClocks returns the clocks of servers that have heard nothing.
func NewClocks(servers []scenarios.Server) *Clocks {
	c := &Clocks{}
	nothing := make(vector, len(servers))
	for _, server := range servers {
		c.ids = append(c.ids, server.ID)
		c.known = append(c.known, slices.Repeat(matrix{nothing}, len(servers)))
	}
	return c
}

// Send returns what to call when the message arrives. A client's messages are not followed.
func (c *Clocks) Send(link scenarios.Link, now time.Duration) (arrive func()) {
	from, to := slices.Index(c.ids, link.From), slices.Index(c.ids, link.To)
	if from < 0 || to < 0 {
		return func() {}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	carried := slices.Clone(c.known[from])
	carried[from] = c.stamp(from, now)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.merge(to, carried, carried[from])
	}
}

// Deliver is Send for a message that arrives at once.
func (c *Clocks) Deliver(link scenarios.Link, now time.Duration) {
	from, to := slices.Index(c.ids, link.From), slices.Index(c.ids, link.To)
	if from < 0 || to < 0 {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.carried = append(c.carried[:0], c.known[from]...)
	c.carried[from] = c.stamp(from, now)
	c.merge(to, c.carried, c.carried[from])
}

func (c *Clocks) stamp(sender int, now time.Duration) vector {
	stamped := c.clone(c.known[sender][sender])
	stamped[sender] = now
	return stamped
}

// clone cuts its copy from a larger piece, since each message needs two.
func (c *Clocks) clone(v vector) (copied vector) {
	if len(c.spare) < len(v) {
		c.spare = make(vector, vectorsPerPiece*len(v))
	}
	copied, c.spare = c.spare[:len(v)], c.spare[len(v):]
	copy(copied, v)
	return copied
}

func (c *Clocks) merge(to int, carried matrix, ofSender vector) {
	known, own := c.known[to], c.clone(c.known[to][to])
	for other := range known {
		own[other] = max(own[other], ofSender[other])
		if carried[other][other] > known[other][other] {
			known[other] = carried[other]
		}
	}
	known[to] = own
}

// Past is nil for a client.
func (c *Clocks) Past(server string, now time.Duration) scenarios.Past {
	place := slices.Index(c.ids, server)
	if place < 0 {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	past := make(scenarios.Past, len(c.known))
	for other, theirs := range c.known[place] {
		past[other] = scenarios.Contact{Heard: theirs[other], RoundTrip: theirs[place]}
	}
	past[place] = scenarios.Contact{Heard: now, RoundTrip: now}
	return past
}
