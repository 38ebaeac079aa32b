package runner

import (
	"context"
	"errors"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// Patience runs out in about so many ticks, since each takes a look at every thread.
	ticksPerPatience = 25
	shortestTick     = 100 * time.Millisecond
	longestTick      = time.Second
	// maxStretch ends the wait for servers that never get the processor.
	maxStretch = 20
)

var errOutOfPatience = errors.New("out of patience")

// stopwatch counts the time that some processes have had to themselves.
type stopwatch struct {
	spent time.Duration
	// cpu is their processor time at the last lap, if there was one.
	cpu     time.Duration
	started bool
}

// lap counts all of a time in which they slept. If they were busy, it counts only what they got
// of the processor, since the rest was the machine's doing.
func (w *stopwatch) lap(elapsed time.Duration, load process.Load) {
	if load.Busy {
		used := load.CPU - w.cpu
		if !w.started {
			used = 0
		}
		elapsed = min(max(used, elapsed/maxStretch), elapsed)
	}
	w.spent, w.cpu, w.started = w.spent+elapsed, load.CPU, true
}

// withPatience is a time-out by a stopwatch, and only of the ticks that the harness was there to
// see. On a machine that is busy, stalls or is suspended it stretches, where a deadline would fail
// the submission.
func withPatience(parent context.Context, patience time.Duration, load func() process.Load) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		tick := min(max(patience/ticksPerPatience, shortestTick), longestTick, patience)
		for watch := (stopwatch{}); watch.spent < patience; {
			if sleep(ctx, tick) != nil {
				return
			}
			watch.lap(tick, load())
		}
		cancel(errOutOfPatience)
	}()
	return ctx, func() { cancel(nil) }
}

func sleep(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
