package links

import (
	"context"
	"slices"
	"sync"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// Gate lets the messages of some links pass one at a time, each link's in their order. A nil Gate keeps none.
type Gate struct {
	// Keeps chooses the links, and Arrived is told of each message that is kept.
	Keeps   func(Link) bool
	Arrived func()

	mu      sync.Mutex
	waiting []*ticket
	// released counts the messages that have had their turn.
	released int
	open     bool
}

// Waiting is the first message on a link.
type Waiting struct {
	Link
	// After counts the messages that had passed when it came.
	After int
}

type ticket struct {
	Waiting
	// done ends when the message has passed, or its call has ended.
	done context.Context
	end  context.CancelFunc
	turn chan struct{}
}

func (g *Gate) enter(ctx context.Context, link Link) *ticket {
	if g == nil || !g.Keeps(link) {
		return nil
	}
	defer g.Arrived()
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.open {
		return nil
	}
	t := &ticket{Waiting: Waiting{link, g.released}, turn: make(chan struct{})}
	t.done, t.end = context.WithCancel(ctx)
	g.waiting = append(g.waiting, t)
	return t
}

// wait also ends when the link goes down, so that the call fails as it would without a gate.
func (t *ticket) wait(ctx context.Context, n *Network) error {
	for t != nil {
		n.mu.Lock()
		state, changed := n.policy.State(t.Link, nil), n.changed
		n.mu.Unlock()
		if state == faults.Down {
			return errUnreachable
		}
		select {
		case <-changed:
		case <-t.turn:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (t *ticket) leave() {
	if t != nil {
		t.end()
	}
}

// Ready lists the first message of each link that is open.
func (g *Gate) Ready(isOpen func(Link) bool) (ready []Waiting) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.waiting = slices.DeleteFunc(g.waiting, func(t *ticket) bool { return t.done.Err() != nil })
	for _, t := range g.waiting {
		if isOpen(t.Link) && !slices.ContainsFunc(ready, func(w Waiting) bool { return w.Link == t.Link }) {
			ready = append(ready, t.Waiting)
		}
	}
	return ready
}

// Release gives a link's first message its turn. The channel is closed once that has passed.
func (g *Gate) Release(link Link) <-chan struct{} {
	g.mu.Lock()
	defer g.mu.Unlock()
	place := slices.IndexFunc(g.waiting, func(t *ticket) bool { return t.Link == link })
	t := g.waiting[place]
	g.waiting = slices.Delete(g.waiting, place, place+1)
	g.released++
	close(t.turn)
	return t.done.Done()
}

// Open lets all messages pass from now on.
func (g *Gate) Open() {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, t := range g.waiting {
		close(t.turn)
	}
	g.waiting, g.open = nil, true
}
