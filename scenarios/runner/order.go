package runner

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// conductor is the state of a scenario's Order, and of its links that yield.
type conductor struct {
	script []scenarios.Link
	moves  int
}

func (r *run) newGate() *links.Gate {
	if !r.scenario.OrdersMessages() {
		return nil
	}
	order := r.scenario.Order
	if order != nil {
		r.conductor.script = order.First
	}
	return &links.Gate{Keeps: func(link links.Link) bool { return order != nil || r.rank(link) > 0 }, Arrived: r.recorder.Signal}
}

func (r *run) rank(link links.Link) int {
	return r.links.Rank(link.From, link.To)
}

// conduct lets messages pass, each once the servers have done all that the last one allows, until none is ready.
func (r *run) conduct(ctx context.Context) error {
	c, gate := &r.conductor, r.network.Gate
	for r.ready() != nil {
		r.settled.quiet = 0
		// An Order names every message, so it must not miss one that comes late.
		err := r.awaitQuiet(ctx, r.scenario.Order != nil)
		if err != nil {
			return err
		}
		ready := r.readyAsScripted(ctx)
		if ready == nil {
			return nil
		}
		link := c.choose(ready, r.rank)
		r.awaitPassage(ctx, link, gate.Release(link))
		if c.moves == scenarios.MaxMoves {
			gate.Open()
		}
	}
	return nil
}

// awaitPassage also returns if the message sets off a fault that holds it, or if it is stuck behind an earlier one of its call.
func (r *run) awaitPassage(ctx context.Context, link scenarios.Link, passed <-chan struct{}) {
	for deadline := time.Now().Add(slowestQuiet); ctx.Err() == nil && r.isOpen(link) && time.Now().Before(deadline); {
		select {
		case <-passed:
			return
		case <-time.After(quietTime):
		}
	}
}

func (r *run) isOpen(link scenarios.Link) bool {
	return r.links.Passage(link.From, link.To) == faults.Open
}

func (r *run) ready() []links.Waiting {
	if r.network.Gate == nil {
		return nil
	}
	return r.network.Gate.Ready(r.isOpen)
}

// readyAsScripted waits for the script's next message, if others are ready before it. A script that no longer fits the run is dropped.
func (r *run) readyAsScripted(ctx context.Context) []links.Waiting {
	c, deadline := &r.conductor, time.Now().Add(slowestQuiet)
	for {
		ready := r.ready()
		if ready == nil || len(c.script) == 0 || slices.ContainsFunc(ready, c.isNext) {
			return ready
		}
		if time.Now().After(deadline) || process.Sleep(ctx, quietTime) != nil {
			c.script = nil
		}
	}
}

func (c *conductor) isNext(w links.Waiting) bool {
	return len(c.script) > 0 && w.Link == c.script[0]
}

// choose follows the script. After that it takes the link that yields least, and of those the newest message.
func (c *conductor) choose(ready []links.Waiting, rank func(links.Link) int) links.Link {
	slices.SortFunc(ready, func(a, b links.Waiting) int {
		return cmp.Or(rank(a.Link)-rank(b.Link), b.After-a.After, cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	place := max(0, slices.IndexFunc(ready, c.isNext))
	c.script = c.script[min(1, len(c.script)):]
	c.moves++
	return ready[place].Link
}
