package console

import (
	"context"
	"runtime"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
)

const (
	// At most maxRuns overlap. While they wait, their servers may use idleShare of the processors.
	maxRuns   = 12
	idleShare = 0.5
	// loadWindow is the time over which that use is measured.
	loadWindow = 500 * time.Millisecond
	// Threads that spin take only what others leave. So many may share a processor, and fewer in a careful run, since they may have work too.
	spinnersPerCore        = 18
	carefulSpinnersPerCore = 9
)

func (r *consoleRun) watchLag(ctx context.Context) {
	for before := time.Now(); process.Sleep(ctx, clock.WallTick) == nil; before = time.Now() {
		r.lag.Store(max(r.lag.Load(), int64(time.Since(before)-clock.WallTick)))
	}
}

// watchLoad tells the queue how much of the machine the servers need. It begins at T, since some wait for that in a busy loop.
func (r *consoleRun) watchLoad(ctx context.Context) {
	var spinners process.Spinners
	used := func() (cpu time.Duration) {
		for _, p := range *r.processes.Load() {
			cpu += p.Load().CPU
		}
		return cpu
	}
	perCore := spinnersPerCore
	if r.isCareful {
		perCore = carefulSpinnersPerCore
	}
	_ = process.Sleep(ctx, time.Until(r.start))
	spinners.Demote(*r.processes.Load())
	before := used()
	for process.Sleep(ctx, loadWindow) == nil {
		spinning, spun := spinners.Demote(*r.processes.Load())
		now := used()
		cores := float64(max(0, now-before-spun))/float64(loadWindow)/idleShare + float64(spinning)/float64(perCore)
		before = now
		share := min(int64(turns.Whole*cores)/int64(runtime.GOMAXPROCS(0)), turns.Whole)
		r.learn(func(h *Habits) { h.share = share })
		r.turn.Share.Store(max(share, r.habits.share, turns.Whole/maxRuns))
	}
}
