package trial

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// sweep runs a scenario for each count of its swept fault, and once if it has none.
type sweep struct {
	scenario *scenarios.Scenario
	decide   func(context.Context, *scenarios.Scenario) decided
	// isParallel hands all counts to the runner at once.
	isParallel bool
	// progress may be nil.
	progress func(done, total int)
}

// run begins with the highest count, which shows how many others there are. Of those that fail, it gives the lowest.
func (w sweep) run(ctx context.Context) decided {
	at := slices.IndexFunc(w.scenario.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
	if at < 0 {
		return w.decide(ctx, w.scenario)
	}
	all := w.runWith(ctx, at, scenarios.MaxSweep)
	if all.Verdict != scenarios.Pass {
		return all
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	first := w.scenario.Faults[at].Trigger.FirstCount()
	counts := make([]func() decided, min(all.shown().History.Counted, scenarios.MaxSweep-first))
	var done atomic.Int64
	for i := range counts {
		counts[i] = sync.OnceValue(func() decided {
			d := w.runWith(ctx, at, first+i)
			if w.progress != nil {
				w.progress(int(done.Add(1))+1, len(counts)+1)
			}
			return d
		})
		if w.isParallel {
			running.Go(func() { counts[i]() })
		}
	}
	points := all.sweptPoints
	for i := 0; i < len(counts) && all.Verdict != scenarios.Fail; i++ {
		d := counts[i]()
		points += d.sweptPoints
		// Of runs that are alike, one that had to be repeated has more to tell.
		if verdict.Outweighs(d.Outcome, all.Outcome) || d.Verdict == all.Verdict && d.Runs > all.Runs {
			all = d
		}
	}
	all.sweptPoints = points
	return all
}

func (w sweep) runWith(ctx context.Context, at, count int) decided {
	one := *w.scenario
	one.Faults = slices.Clone(one.Faults)
	fault := &one.Faults[at]
	fault.Count = count
	fault.Swept = true
	d := w.decide(ctx, &one)
	d.count = &count
	if d.shown().History != nil && d.shown().History.Fired {
		d.sweptPoints = 1
		d.circumstance = describeStop(*fault)
	}
	return d
}

func describeStop(f scenarios.Fault) string {
	fate := map[scenarios.FaultKind]string{scenarios.Freeze: "froze", scenarios.Crash: "crashed"}[f.Kind]
	if f.Trigger != scenarios.BeforeNext {
		fate += " at once"
	}
	return fmt.Sprintf(" (Server %s %s after %s.)", f.From[0], fate, textfile.Count(f.Count, string(cmp.Or(f.Trigger, scenarios.AfterMessage))))
}
