package sandbox

import (
	"errors"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// diskInterval is long because measuring a folder means walking it.
const diskInterval = 2 * time.Second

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
	measured := time.Now()
	return func() *scenarios.Finding {
		mu.Lock()
		defer mu.Unlock()
		var finding scenarios.Finding
		switch processes, memory := process.Usage(l.Processes); {
		case processes > l.Processes:
			finding = scenarios.Failf("limit", "The submission ran more than %d processes.", l.Processes)
		case memory > int64(l.MemoryMB)<<20:
			finding = scenarios.Failf("limit", "The submission used more than %d MB of memory.", l.MemoryMB)
		case time.Since(measured) > diskInterval:
			var refusal tree.Refusal
			if errors.As(tree.Measure(string(cell)), &refusal) {
				finding = scenarios.Failf("limit", "The submission filled its folder: %v.", refusal)
				break
			}
			measured = time.Now()
			return nil
		default:
			return nil
		}
		return &finding
	}
}
