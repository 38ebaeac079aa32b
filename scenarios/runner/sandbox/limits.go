package sandbox

import (
	"cmp"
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

// Guard says which limit some of the submission's commands have passed, or gives nil. With nil it counts all commands.
func (j *Jail) Guard(chosen []*process.Process) *scenarios.Finding {
	j.mu.Lock()
	defer j.mu.Unlock()
	processes, memory := process.Usage(j.limits.Processes, chosen)
	switch {
	case processes > j.limits.Processes:
		return new(scenarios.Failf("limit", "The submission ran more than %d processes.", j.limits.Processes))
	case memory > int64(j.limits.MemoryMB)<<20:
		return new(scenarios.Failf("limit", "The submission used more than %d MB of memory.", j.limits.MemoryMB))
	case time.Now().Before(j.nextWalk):
		return nil
	}
	began := time.Now()
	refusal := measure(j.cell)
	if refusal != nil {
		return new(scenarios.Failf("limit", "The submission filled its folder: %v.", refusal))
	}
	j.nextWalk = time.Now().Add(max(diskInterval, walksPerPause*time.Since(began)))
	return nil
}

// measure leaves out the servers' views, which show the same files again.
func measure(cell Cell) (err error) {
	tally := tree.Tally{Extra: diskExtra}
	for _, folder := range cell.written() {
		err = cmp.Or(err, tally.Measure(tree.At(folder)))
	}
	return err
}
