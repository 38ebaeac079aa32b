package runner

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

const (
	// DefaultPatience is generous, since only a failing run waits it out.
	DefaultPatience = 10 * time.Second
	guardInterval   = 100 * time.Millisecond
	// carefulFactor times the patience is that of a careful run.
	carefulFactor = 2
)

// Options tunes a run.
type Options struct {
	// Patience is how long an answer that is due may take. Zero means DefaultPatience.
	Patience time.Duration
	// Hasty gives answers a tenth of the patience, and Brisk lets the links settle only briefly.
	// They are for a search whose findings are confirmed without.
	Hasty, Brisk bool
	// Careful is for a second run, which must not fail a submission by haste: it has twice the
	// patience, and settles as for the slowest submission.
	Careful bool `json:",omitzero"`
	// Jitter delays each of the servers' messages, replies and events by up to this long, as
	// JitterSeed decides. A right submission stays right, so this tests a scenario's fairness.
	Jitter     time.Duration `json:",omitzero"`
	JitterSeed uint64        `json:",omitzero"`
	// BuildTime is how long a build may take. Zero means DefaultBuildTime.
	BuildTime time.Duration
	// Realtime keeps to the scenario's own pace instead of skipping idle time.
	Realtime bool
	// Turns, if set, says when a run may begin, and Rank is its place in that queue.
	Turns *Turns `json:"-"`
	Rank  int    `json:"-"`
	// Began, if set, is called when a run gets its turn, and Stalled when it will probably fail by waiting. Swept
	// follows the runs of a sweep. Each may be called several times, and from any goroutine.
	Began, Stalled func()                `json:"-"`
	Swept          func(done, total int) `json:"-"`
	// Jail, if set, confines the submission's commands, and holds them to its limits.
	Jail *sandbox.Jail `json:"-"`
}

// guard ends a run or a build whose processes pass a limit. Runs overlap, so each names its own.
func (o Options) guard(ctx context.Context, abort context.CancelCauseFunc, processes func() []*process.Process) {
	for o.Jail != nil && sleep(ctx, guardInterval) == nil {
		finding := o.Jail.Guard(processes())
		if finding != nil {
			abort(stop{*finding})
		}
	}
}

// inspect fails for a server that is ready, but is not the submission's own work.
func (o Options) inspect(server *process.Process) error {
	finding := o.Jail.Inspect(server)
	if finding != nil {
		return stop{*finding}
	}
	return nil
}

// Finish ends the helper processes that runs leave ready for the next. Call it before exiting.
func Finish() {
	process.DismissKeepers()
}
