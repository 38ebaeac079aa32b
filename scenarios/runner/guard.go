package runner

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
)

const (
	guardInterval = 100 * time.Millisecond
	// leastRoom is the free space below which a disk is low. A program that finds no room often removes what it has written.
	leastRoom = 64 << 20
)

// Abortable gives the context of one run. It ends with its parent, and has no deadline, since gRPC would send that to the servers.
func Abortable(parent context.Context) (context.Context, context.CancelCauseFunc) {
	ctx, abort := context.WithCancelCause(context.WithoutCancel(parent))
	forget := context.AfterFunc(parent, func() { abort(context.Cause(parent)) })
	return ctx, func(cause error) {
		forget()
		abort(cause)
	}
}

// Guard holds the processes of one run or build to the limits, and measures the machine, until the context ends. The turn
// is nil for a build. The function that it returns must be called before the processes are stopped.
func (r *Runner) Guard(ctx context.Context, abort func(error), turn *turns.Turn, processes func() []*process.Process) func() evidence.Machine {
	var wasLow atomic.Bool
	measureDisk := func() {
		if min(tree.Room(r.Submission.Dir.Anchor), tree.Room(tree.TempDir())) < leastRoom {
			wasLow.Store(true)
		}
	}
	go func() {
		for process.Sleep(ctx, guardInterval) == nil {
			measureDisk()
			halt := r.checkLimits(turn, processes())
			if halt != nil {
				abort(halt.Err())
			}
		}
	}()
	return func() evidence.Machine {
		measureDisk()
		return evidence.Machine{LowDisk: wasLow.Load(), LowDescriptors: process.IsLowOnDescriptors()}
	}
}

func (r *Runner) checkLimits(turn *turns.Turn, processes []*process.Process) *evidence.Halt {
	usage, halt := r.Jail.Guard(processes)
	if halt != nil {
		return halt
	}
	if turn != nil {
		turn.Memory.Store(usage.Memory)
	}
	overfull := r.Jail.CheckFolders()
	switch {
	case r.queue.MustYield(turn), overfull != nil && r.queue.Running() > 1:
		return &evidence.Halt{Kind: evidence.Crowded}
	case overfull != nil:
		return &evidence.Halt{Kind: evidence.LimitReached, Limit: evidence.Limit{Resource: evidence.Folder}, Error: overfull.Error()}
	}
	return nil
}
