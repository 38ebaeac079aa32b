package runner

import (
	"context"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	warmUpTick = 10 * time.Millisecond
	// idleTicks in a row show that a start is not compiling anything.
	idleTicks = 50
	// compileFactor times the time for a start is allowed where that is also the build.
	compileFactor = 4
)

// warmUp starts each role once with the shared folders, before any of its servers gets its own. A command
// such as "go run" would otherwise compile everything again for every server of every scenario.
func (r *run) warmUp(ctx context.Context) {
	for _, s := range r.servers {
		if !r.Jail.Isolates() || r.Submission.lent[s.Role] {
			continue
		}
		first, _ := r.warmUps.LoadOrStore(s.Role, &sync.Once{})
		once, is := first.(*sync.Once)
		if is {
			once.Do(func() { r.startAndStop(ctx, s) })
		}
	}
}

// startAndStop judges nothing, since the real start follows.
func (r *run) startAndStop(ctx context.Context, s *server) {
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	discarded := process.Record{Output: process.NewOutput(func() int { return 0 })}
	discarded.AbortOnFlood(giveUp)
	err := r.renewFolder(s)
	if err != nil {
		return
	}
	builds := len(r.Submission.Build) == 0
	spec := r.specOf(s)
	spec.Output = discarded.Output
	started, err := r.Jail.WarmUp(s.dir.Anchor, builds).Start(spec)
	if err != nil {
		return
	}
	s.running.Store(started)
	limit := startFactor * r.Patience
	if builds {
		limit *= compileFactor
	}
	patient, cancel := process.WithPatience(ctx, limit, started.Load)
	defer cancel()
	r.awaitWarmth(patient, s, started)
	started.Stop()
}

// awaitWarmth returns when a server listens, sleeps, or is in a busy loop. A compiler, unlike such a loop, keeps taking up memory.
func (r *run) awaitWarmth(ctx context.Context, s *server, started *process.Process) {
	var faults int
	var cpuAtLastFault time.Duration
	for idle := 0; idle < idleTicks && !s.network.HasListener(ctx, s.port.Address()) && process.Sleep(ctx, warmUpTick) == nil; idle++ {
		load, now := started.Load(), started.PageFaults()
		if load.Busy {
			idle = 0
		}
		if now != faults {
			faults = now
			cpuAtLastFault = load.CPU
		}
		if load.CPU-cpuAtLastFault > DefaultPatience/2 {
			return
		}
	}
}
