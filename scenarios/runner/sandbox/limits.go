package sandbox

import (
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
	process.Shield()
	var mu sync.Mutex
	nextWalk := time.Now().Add(diskInterval)
	return func() *scenarios.Finding {
		mu.Lock()
		defer mu.Unlock()
		var finding scenarios.Finding
		switch processes, memory := process.Usage(l.Processes); {
		case processes > l.Processes:
			finding = scenarios.Failf("limit", "The submission ran more than %d processes.", l.Processes)
		case memory > int64(l.MemoryMB)<<20:
			finding = scenarios.Failf("limit", "The submission used more than %d MB of memory.", l.MemoryMB)
		case time.Now().After(nextWalk):
			began, tally := time.Now(), tree.Tally{Extra: diskExtra}
			var refusal tree.Refusal
			if errors.As(tally.Measure(string(cell)), &refusal) {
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
