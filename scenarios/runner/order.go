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

// conductor is the state of a scenario's Order.
type conductor struct {
	script []scenarios.Link
	moves  []scenarios.Move
	round  int
}

// conduct lets messages pass, each once the servers have done all that the last one allows, until none is ready.
func (r *run) conduct(ctx context.Context) error {
	c, gate := &r.conductor, r.network.Gate
	for gate != nil {
		r.settled.quiet = 0
		// A message that came late would seem to be caused by those before it, and its races would be missed.
		err := r.awaitQuiet(ctx, true)
		if err != nil {
			return err
		}
		ready := r.readyAsScripted(ctx)
		if ready == nil {
			c.round++
			return nil
		}
		move := c.choose(ready)
		r.awaitPassage(ctx, move.Link, gate.Release(move.Link))
		if len(c.moves) == scenarios.MaxMoves {
			gate.Open()
		}
	}
	return nil
}

// awaitPassage also returns if the message sets off a freeze, which holds it.
func (r *run) awaitPassage(ctx context.Context, link scenarios.Link, passed <-chan struct{}) {
	for ctx.Err() == nil && r.isOpen(link) {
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

// choose follows the script, and after that takes the newest message. So one that is passed over stays behind all that its rival causes.
func (c *conductor) choose(ready []links.Waiting) scenarios.Move {
	slices.SortFunc(ready, func(a, b links.Waiting) int {
		return cmp.Or(b.After-a.After, cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	place := max(0, slices.IndexFunc(ready, c.isNext))
	move := scenarios.Move{Link: ready[place].Link, After: ready[place].After, Round: c.round}
	for _, other := range slices.Delete(ready, place, place+1) {
		move.Others = append(move.Others, other.Link)
	}
	c.script, c.moves = c.script[min(1, len(c.script)):], append(c.moves, move)
	return move
}
