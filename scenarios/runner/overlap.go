package runner

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
)

const (
	// idleSilence without news, while no server is busy, shows that a run pauses, and longSilence that it waits.
	idleSilence, longSilence = 8 * time.Millisecond, 250 * time.Millisecond
	// launchTime is what a run gets to start its processes before it can count as waiting.
	launchTime = 150 * time.Millisecond
	// idleLife and roomLife are how long a look at the servers, and one at the memory, hold.
	idleLife, roomLife = 300 * time.Millisecond, 200 * time.Millisecond
	// stallFraction of the patience passes before a wait is taken for a likely failure.
	stallFraction = 5
)

// Turns shares the processors among the runs of a suite.
type Turns struct {
	queue *turns.Queue
	// overlaps is false if only the scenarios that let real time pass may run beside the others.
	overlaps bool
}

// NewTurns lets some number of runs work at once. With overlap, any run that only waits leaves its place to another.
func NewTurns(jobs int, overlap bool) *Turns {
	var looked time.Time
	var hasRoom bool
	return &Turns{overlaps: overlap && runtime.GOOS == "linux", queue: turns.New(jobs, func(running int) bool {
		if time.Since(looked) > roomLife {
			looked, hasRoom = time.Now(), process.HasRoom(running)
		}
		return hasRoom
	})}
}

// Overlaps says whether runs may be made ahead of need, on processors that would be idle.
func (t *Turns) Overlaps() bool {
	return t != nil && t.overlaps
}

// idleness is what the queue knows of a run.
type idleness struct {
	// run is set while its servers may be running, and passesTime while it lets real time pass.
	run        atomic.Pointer[run]
	passesTime atomic.Bool
	// began is when it got its turn. The rest is the queue's own: when it was last seen to be idle, and after how much news.
	began, seen time.Time
	news        uint64
}

func (o Options) awaitTurn(ctx context.Context, i *idleness, isOnTrial func() bool) (leave func(), err error) {
	leave = func() {}
	if o.Turns != nil {
		state := func() turns.State { return i.state(o.Turns.overlaps) }
		defers := func() bool { return !o.Careful && isOnTrial() }
		leave, err = o.Turns.queue.Take(ctx, &turns.Turn{Rank: o.Rank, Urgent: o.Careful, Defers: defers, State: state})
	}
	if err == nil && o.Began != nil {
		o.Began()
	}
	i.began = time.Now()
	return leave, err
}

func (i *idleness) state(overlaps bool) turns.State {
	r := i.run.Load()
	if i.passesTime.Load() {
		return turns.Sleeping
	}
	if r == nil || !overlaps {
		return turns.Working
	}
	news, last := r.recorder.lastActivity()
	if news == 0 {
		last = i.began.Add(launchTime)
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

// withPatience also tells Options.Stalled of a wait that has gone on for long among idle servers.
func (r *run) withPatience(ctx context.Context, patience time.Duration, load func() process.Load) (context.Context, context.CancelFunc) {
	patient, cancel := withPatience(ctx, patience, load)
	if r.options.Stalled == nil {
		return patient, cancel
	}
	timer := time.AfterFunc(max(patience, r.options.Patience)/stallFraction, func() {
		if patient.Err() == nil && !load().Busy {
			r.options.Stalled()
		}
	})
	return patient, func() {
		timer.Stop()
		cancel()
	}
}
