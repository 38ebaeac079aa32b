package sandbox

import (
	"cmp"
	"math"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// diskInterval is long because measuring a folder means walking it. After a long walk the pause is
	// walksPerPause times that.
	diskInterval  = 2 * time.Second
	walksPerPause = 30
	// diskExtra times the limit on a submission is allowed on top of it, for its build and its dependencies.
	diskExtra = 3
	// maxThreads bounds those of one process.
	maxThreads = 2048
)

// Limits bound a submission's memory in all its runs together, and its processes in each. They are
// watched rather than set, so that a breach gets a plain message instead of a crash.
type Limits struct {
	MemoryMB  int
	Processes int
}

// MemoryLimit is in bytes.
func (j *Jail) MemoryLimit() int64 {
	if j == nil {
		return math.MaxInt64
	}
	return int64(j.limits.MemoryMB) << 20
}

// Guard measures the commands of one run, and gives a halt if they have passed a limit by themselves.
func (j *Jail) Guard(commands []*process.Process) (process.Usage, *evidence.Halt) {
	if j == nil {
		return process.Usage{}, nil
	}
	usage := process.Measure(j.limits.Processes, commands)
	var limit evidence.Limit
	switch {
	case usage.Processes > j.limits.Processes:
		limit = evidence.Limit{Resource: evidence.Processes, Amount: j.limits.Processes}
	case usage.MostThreads > maxThreads:
		limit = evidence.Limit{Resource: evidence.Threads, Amount: maxThreads}
	case usage.Memory > j.MemoryLimit():
		limit = evidence.Limit{Resource: evidence.Memory, Amount: j.limits.MemoryMB}
	default:
		return usage, nil
	}
	return usage, &evidence.Halt{Kind: evidence.LimitReached, Limit: limit}
}

// CheckFolders says how the submission has filled its folders, in all its runs together, or gives nil.
func (j *Jail) CheckFolders() error {
	if j == nil {
		return nil
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	began := time.Now()
	if began.Before(j.nextWalk) {
		return nil
	}
	refusal := measure(j.cell)
	if refusal == nil {
		j.nextWalk = time.Now().Add(max(diskInterval, walksPerPause*time.Since(began)))
	}
	return refusal
}

// measure leaves out the servers' views, which show the same files again.
func measure(cell Cell) (err error) {
	tally := tree.Tally{Extra: diskExtra}
	for _, folder := range cell.written() {
		err = cmp.Or(err, tally.Measure(tree.At(folder)))
	}
	return err
}
