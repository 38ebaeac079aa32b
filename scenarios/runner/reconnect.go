package runner

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// gRPC first tries a refused connection again after a second. Each pause is 1.6 times the last, give or take a fifth.
	firstBackoff  = time.Second
	backoffGrowth = 0.6
	backoffSpread = 1.3
	// longestBackoff bounds the wait for that, in a run that is not careful.
	longestBackoff = 4 * time.Second
	reconnectTick  = 2 * time.Millisecond
)

// shutLink is one that is about to open, and whose sender may have been refused.
type shutLink struct {
	// connections is its count so far, and since is when its sender may first have been refused.
	connections int
	since       time.Time
	// isUntold says that the sender has had slots in which to try, and that the receiver has never run.
	isUntold bool
}

func (r *run) shutLinks(slot int, starting map[*server]bool) map[links.Link]shutLink {
	shut := map[links.Link]shutLink{}
	for _, receiver := range r.servers {
		for _, sender := range r.servers {
			link := links.Link{From: sender.ID, To: receiver.ID}
			switch {
			case !starting[receiver], sender == receiver, !r.scenario.Running(slot, sender.ID):
			case starting[sender]:
				shut[link] = shutLink{connections: r.network.Connections(link), since: time.Now()}
			default:
				shut[link] = shutLink{connections: r.network.Connections(link), since: receiver.downSince, isUntold: receiver.running.Load() == nil}
			}
		}
	}
	return shut
}

// awaitReconnects lets the senders that were refused finish their back-off. By hand a slot is long enough for that.
// A refusal cannot be seen, so it waits for each link that such a sender is likely to want.
func (r *run) awaitReconnects(ctx context.Context, shut map[links.Link]shutLink) error {
	opened := time.Now()
	isAwaited := func(link links.Link, state shutLink) bool {
		backoff := time.Duration(backoffSpread * (float64(firstBackoff) + backoffGrowth*float64(opened.Sub(state.since))))
		if !r.settings.Careful {
			backoff = min(backoff, longestBackoff)
		}
		isWanted := r.settings.Careful || state.isUntold || r.connectsLike(link)
		return isWanted && r.network.Connections(link) == state.connections && time.Since(opened) < min(backoff, r.patience)
	}
	for {
		isOver := true
		for link, state := range shut {
			isOver = isOver && !isAwaited(link, state)
		}
		if isOver {
			return nil
		}
		err := process.Sleep(ctx, reconnectTick)
		if err != nil {
			return err
		}
	}
}

// connectsLike says whether any server of a link's one role has connected to one of its other role.
func (r *run) connectsLike(link links.Link) bool {
	from, to := r.server(link.From).Role, r.server(link.To).Role
	for _, sender := range r.servers {
		for _, receiver := range r.servers {
			if sender.Role == from && receiver.Role == to && r.network.Connections(links.Link{From: sender.ID, To: receiver.ID}) > 0 {
				return true
			}
		}
	}
	return false
}
