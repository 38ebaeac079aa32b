package process

import (
	"context"
	"errors"
	"time"
)

const (
	// Patience runs out in about so many ticks, since each takes a look at every thread.
	ticksPerPatience = 25
	// ShortestTick is the least time between two looks.
	ShortestTick = 100 * time.Millisecond
	longestTick  = time.Second
	// maxStretch ends the wait for servers that never get the processor.
	maxStretch = 20
)

// ErrOutOfPatience is the cause with which WithPatience ends its context.
var ErrOutOfPatience = errors.New("out of patience")

// Stopwatch counts the time that some processes have had to themselves.
type Stopwatch struct {
	Spent time.Duration
	// cpu is their processor time at the last lap, if there was one.
	cpu     time.Duration
	started bool
}

// Lap counts all of a time in which they slept. If they were busy, it counts only what they got
// of the processor, since the rest was the machine's doing.
func (w *Stopwatch) Lap(elapsed time.Duration, load Load) {
	if load.Busy {
		used := load.CPU - w.cpu
		if !w.started {
			used = 0
		}
		elapsed = min(max(used, elapsed/maxStretch), elapsed)
	}
	w.Spent, w.cpu, w.started = w.Spent+elapsed, load.CPU, true
}

// WithPatience is a time-out by a stopwatch, and only of the ticks that the harness was there to
// see. On a machine that is busy, stalls or is suspended it stretches, where a deadline would fail
// the submission.
func WithPatience(parent context.Context, patience time.Duration, load func() Load) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		tick := min(max(patience/ticksPerPatience, ShortestTick), longestTick, patience)
		for watch := (Stopwatch{}); watch.Spent < patience; {
			if Sleep(ctx, tick) != nil {
				return
			}
			watch.Lap(tick, load())
		}
		cancel(ErrOutOfPatience)
	}()
	return ctx, func() { cancel(nil) }
}

// Sleep gives the context's cause if that ends first.
func Sleep(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
