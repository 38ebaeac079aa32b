package runner

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

const (
	// idleSilence without news, while no server is busy, shows that a run pauses, and longSilence that it waits.
	idleSilence, longSilence = 8 * time.Millisecond, 250 * time.Millisecond
	// launchTime is what a run gets to start its processes before it can count as waiting.
	launchTime = 150 * time.Millisecond
	// idleLife and roomLife are how long a look at the servers, and one at the memory, hold.
	idleLife, roomLife = 300 * time.Millisecond, 200 * time.Millisecond
	// ownDescriptors are kept for the harness's own files, and for its idle helpers.
	ownDescriptors = 128
)

func newQueue(jobs int, jail *sandbox.Jail) *turns.Queue {
	var looked time.Time
	var hasRoom bool
	return turns.New(turns.Capacity{
		Jobs:        jobs,
		Descriptors: process.MaxDescriptors() - ownDescriptors,
		Memory:      jail.MemoryLimit(),
		HasRoom: func(running int) bool {
			if time.Since(looked) > roomLife {
				looked = time.Now()
				hasRoom = process.HasRoom(running)
			}
			return hasRoom
		},
	})
}

// idleness is what the queue knows of a run.
type idleness struct {
	// run is set while its servers may be running, and passesTime while it lets real time pass.
	run        atomic.Pointer[run]
	passesTime atomic.Bool
	// The rest is the queue's own: when it was last seen to be idle, and after how much news.
	seen time.Time
	news uint64
}

// Await completes a turn for a run of a scenario, and returns when that may begin.
func (r *Runner) Await(ctx context.Context, turn *turns.Turn, s *scenarios.Scenario, settings Settings) (leave func(), err error) {
	// A link has a port, a listener and a few connections. A process has its pipes, its port and its network.
	const perLink, perProcess = 5, 10
	servers := len(s.Servers)
	turn.Descriptors = perLink*servers*(servers+len(s.Clients)) + perProcess*servers
	turn.Rank = settings.Rank
	turn.Alone = settings.Alone
	leave, err = r.queue.Take(ctx, turn)
	if err == nil && settings.Began != nil {
		settings.Began()
	}
	return leave, err
}

func (i *idleness) state(overlaps bool) turns.State {
	r := i.run.Load()
	if i.passesTime.Load() || r != nil && overlaps && r.isSpinning.Load() {
		return turns.Sleeping
	}
	if r == nil || !overlaps {
		return turns.Working
	}
	news, last := r.recorder.LastActivity()
	if news == 0 {
		last = r.began.Add(launchTime)
	}
	switch {
	case time.Since(last) < idleSilence, news == 0 && len(r.processes()) == 0:
		return turns.Working
	case news == i.news && time.Since(i.seen) < idleLife:
	case r.isBusy():
		return turns.Working
	default:
		i.news, i.seen = news, time.Now()
	}
	if time.Since(last) < longSilence {
		return turns.Pausing
	}
	return turns.Waiting
}

// Gauge says whether the machine has room for more work.
type Gauge = process.Gauge
