package links

import (
	"context"
	"slices"
	"time"
)

// headStart is how long a call that overtakes is ahead of the next, if it does not end sooner.
const headStart = 100 * time.Millisecond

// awaitLink waits until a new call may pass. Where later calls overtake earlier ones, it also waits
// for all that came after it. The function that it returns says that the call has ended.
func (n *Network) awaitLink(ctx context.Context, link Link) (ended func(), err error) {
	if !n.Overtakes(link) {
		return func() {}, n.pass(ctx, link, nil)
	}
	ahead, ended := context.WithCancel(ctx)
	n.mu.Lock()
	n.overtaking[link] = append(n.overtaking[link], ahead.Done())
	place := len(n.overtaking[link])
	n.mu.Unlock()
	err = n.pass(ctx, link, nil)
	if err != nil {
		return ended, err
	}
	n.mu.Lock()
	later := slices.Clone(n.overtaking[link][place:])
	n.mu.Unlock()
	for _, gone := range later {
		select {
		case <-gone:
		case <-ctx.Done():
		}
	}
	time.AfterFunc(headStart, ended)
	return ended, nil
}
