package runner

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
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
	// Confine, if set, wraps each of the submission's commands, which is to run in a folder.
	Confine func(command []string, dir string) []string `json:"-"`
	// Guard, if set, is asked again and again while they run. A finding ends them.
	Guard func() *scenarios.Finding `json:"-"`
	// GuardRun, if set, takes Guard's place in Run. It gets the processes of that run alone, since runs overlap.
	GuardRun func([]*process.Process) *scenarios.Finding `json:"-"`
	// Isolate, if set, gives each server of a Run a network of its own, and lays its folders in Confine's
	// place. It gets the folder with the server's config and data.
	Isolate func(own string) (*isolation.Folders, error) `json:"-"`
	// ConfineWarmUp, if set, is Confine for a start before the first of each role, which may fill shared caches.
	ConfineWarmUp func(command []string, dir string) []string `json:"-"`
}

func (o Options) start(spec process.Spec) (*process.Process, error) {
	if o.Confine != nil {
		spec.Command = o.Confine(spec.Command, spec.Dir)
	}
	return process.Start(spec)
}

func (o Options) guard(ctx context.Context, abort context.CancelCauseFunc) {
	for o.Guard != nil && sleep(ctx, guardInterval) == nil {
		finding := o.Guard()
		if finding != nil {
			abort(stop{*finding})
		}
	}
}

// Finish ends the helper processes that runs leave ready for the next. Call it before exiting.
func Finish() {
	process.DismissKeepers()
}
