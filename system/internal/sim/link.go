package sim

import (
	"slices"
	"time"
)

// link has a speed of its own, so that some runs have a straggler.
type link struct {
	// slowness is 0 until the link is first used.
	slowness time.Duration
	// lastAt keeps a channel's messages in order.
	lastAt time.Duration
	// recent holds the last messages to a core, which its next life may get again.
	recent []*event
}

// link is valid until the next call. A table is used since a map's hashing showed in the profile.
func (c *Cluster) link(from, to string) *link {
	row, column := c.placeOf(from), c.placeOf(to)
	if column >= len(c.links[row]) {
		c.links[row] = append(c.links[row], make([]link, len(c.ends)-len(c.links[row]))...)
	}
	return &c.links[row][column]
}

func (c *Cluster) placeOf(end string) int {
	place := slices.Index(c.ends, end)
	if place >= 0 {
		return place
	}
	c.ends, c.links = append(c.ends, end), append(c.links, nil)
	return len(c.ends) - 1
}
