package grading

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner"
)

const (
	// overlapFactor times Jobs submissions may be under way, if most of them only wait.
	overlapFactor = 3
	// lookPause lets a submission that has just begun show how much it needs.
	lookPause = 500 * time.Millisecond
)

// admission says when the next submission may begin.
type admission struct {
	jobs, most int64
	// hasRoom is asked for each submission beyond jobs, with the number that are under way.
	hasRoom func(running int64) bool
	running atomic.Int64
	left    chan struct{}
}

func (c *Class) newAdmission() *admission {
	a := &admission{jobs: int64(c.Jobs), most: int64(c.Jobs), left: make(chan struct{}, 1)}
	// Servers on the wall clock cannot wait for a processor.
	if c.Overlaps && !c.Console {
		a.most *= overlapFactor
	}
	var gauge runner.Gauge
	// Those under way may still grow to their limit.
	a.hasRoom = func(running int64) bool { return gauge.HasRoomFor((running + 1) * int64(c.Limits.MemoryMB) << 20 / 2) }
	return a
}

// await must be followed by leave. It is called by one goroutine.
func (a *admission) await(ctx context.Context, looks <-chan time.Time) {
	for isAdmitted := false; !isAdmitted && a.running.Load() >= a.jobs && ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case <-a.left:
		case <-looks:
			running := a.running.Load()
			isAdmitted = a.hasRoom(running) && running < a.most
		}
	}
	a.running.Add(1)
}

func (a *admission) leave() {
	a.running.Add(-1)
	select {
	case a.left <- struct{}{}:
	default:
	}
}
