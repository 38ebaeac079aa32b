// Package causal follows the chains of messages between servers, with a matrix clock for each.
//
// The harness sees a message after it was sent, and before it arrives. So it may see a chain where
// there was none, but it never misses one.
package causal

import (
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// vector has, for each server, the start of the latest chain from it. Once shared it is never changed.
type vector []time.Duration

// matrix has, for each server, the latest vector of that server that is known.
type matrix []vector

// Clocks is safe for concurrent use.
type Clocks struct {
	places map[string]int
	mu     sync.Mutex
	known  []matrix
}

// New returns the clocks of servers that have heard nothing.
func New(servers []scenarios.Server) *Clocks {
	c := &Clocks{places: map[string]int{}}
	nothing := make(vector, len(servers))
	for place, server := range servers {
		c.places[server.ID] = place
		c.known = append(c.known, slices.Repeat(matrix{nothing}, len(servers)))
	}
	return c
}

// Send returns what to call when the message arrives. A client's messages are not followed.
func (c *Clocks) Send(link scenarios.Link, now time.Duration) (arrive func()) {
	from, isFromServer := c.places[link.From]
	to, isToServer := c.places[link.To]
	if !isFromServer || !isToServer {
		return func() {}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	carried := slices.Clone(c.known[from])
	carried[from] = slices.Clone(carried[from])
	carried[from][from] = now
	return func() { c.merge(to, carried, carried[from]) }
}

func (c *Clocks) merge(to int, carried matrix, ofSender vector) {
	c.mu.Lock()
	defer c.mu.Unlock()
	known, own := c.known[to], slices.Clone(c.known[to][to])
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
	place, isServer := c.places[server]
	if !isServer {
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
