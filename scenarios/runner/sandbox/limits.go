package sandbox

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// diskInterval is long because measuring a folder means walking it. After a long walk the pause is
	// walksPerPause times that.
	diskInterval  = 2 * time.Second
	walksPerPause = 20
	// diskExtra times the limit on a submission is allowed on top of it, for its build and its dependencies.
	diskExtra = 3
)

// Limits bound all of a submission's processes together, in its build or in one scenario. They are
// watched rather than set, so that a breach gets a plain message instead of a crash.
type Limits struct {
	MemoryMB  int
	Processes int
}

// Guard returns the check for runner.Options. It is for a worker, all of whose descendants are
// the submission's. It also shields the worker from them.
func (l Limits) Guard(cell Cell) func() *scenarios.Finding {
	guard := l.GuardRun(cell)
	return func() *scenarios.Finding { return guard(nil) }
}

// GuardRun is Guard for the processes of one of several runs. With nil it counts those of all.
func (l Limits) GuardRun(cell Cell) func([]*process.Process) *scenarios.Finding {
	process.Shield()
	var mu sync.Mutex
	nextWalk := time.Now().Add(diskInterval)
	return func(chosen []*process.Process) *scenarios.Finding {
		mu.Lock()
		defer mu.Unlock()
		var finding scenarios.Finding
		processes, memory := process.Usage(l.Processes, chosen)
		switch {
		case processes > l.Processes:
			finding = scenarios.Failf("limit", "The submission ran more than %d processes.", l.Processes)
		case memory > int64(l.MemoryMB)<<20:
			finding = scenarios.Failf("limit", "The submission used more than %d MB of memory.", l.MemoryMB)
		case time.Now().After(nextWalk):
			began := time.Now()
			var refusal tree.Refusal
			if errors.As(measure(cell), &refusal) {
				finding = scenarios.Failf("limit", "The submission filled its folder: %v.", refusal)
				break
			}
			nextWalk = time.Now().Add(max(diskInterval, walksPerPause*time.Since(began)))
			return nil
		default:
			return nil
		}
		return &finding
	}
}

// measure leaves out the servers' views, which show the same files again.
func measure(cell Cell) (err error) {
	tally := tree.Tally{Extra: diskExtra}
	for _, folder := range append(cell.writable(), cell.layers()) {
		err = cmp.Or(err, tally.Measure(folder))
	}
	return err
}
