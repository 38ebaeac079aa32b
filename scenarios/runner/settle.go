package runner

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	quietTime = time.Millisecond
	// watchfulQuietTime applies while something could happen that should not.
	watchfulQuietTime = 25 * time.Millisecond
	shortestListening = 3 * time.Millisecond
	// carefulTime is shared among the slots of a careful run, so that a long one ends too.
	carefulTime = time.Minute
	// A submission that never goes quiet is left after so many of its quiet times, and no sooner than minSettling.
	quietTimesPerSettling = 8
	minSettling           = 250 * time.Millisecond
	listeningSteps        = 8
)

// settling is what a run remembers from one settling to the next.
type settling struct {
	// activity is the last count that stood for a quiet time. It need not stand again.
	activity uint64
	quiet    time.Duration
	// spins is set for servers that keep a processor busy with nothing to show for it.
	spins bool
}

// ownQuiet is the quiet time that this submission needs beyond that of a fast one.
func (r *run) ownQuiet() time.Duration {
	quiet := r.UsualPause()
	if r.settings.Careful {
		quiet = max(quiet, min(slowestQuiet, carefulTime/time.Duration(r.scenario.HealingSlot())))
	}
	return quiet
}

func (r *run) leastQuiet(watchful bool) time.Duration {
	quiet := quietTime + r.links.Delay("", "")
	if !watchful {
		return quiet
	}
	return quiet + watchfulQuietTime
}

func (r *run) Settle(ctx context.Context, watchful bool) error {
	for {
		err := r.awaitQuiet(ctx, watchful)
		if err != nil || r.ready() == nil {
			return err
		}
		err = r.conduct(ctx)
		if err != nil {
			return err
		}
	}
}

// awaitQuiet waits until the servers have done what they can: each has answered a call, none is busy,
// none is about to call again on a link that has opened, and the links have had no news for longer
// than this submission pauses.
func (r *run) awaitQuiet(ctx context.Context, watchful bool) error {
	r.pace.learn()
	least, own := r.leastQuiet(watchful), r.ownQuiet()
	limit := max(minSettling, quietTimesPerSettling*own)
	reopened := func(link links.Link) bool { return r.links.State(link.From, link.To) == faults.Open }
	defer r.network.StopExpecting(reopened)
	count, _ := r.recorder.LastActivity()
	if r.settled.activity == count && r.settled.quiet >= least {
		return nil
	}
	var watch process.Stopwatch
	var busyInSilence time.Duration
	for watch.Spent < limit {
		err := r.awaitLull(ctx, min(least, shortestListening))
		if err != nil {
			return err
		}
		began, spent := time.Now(), watch.Spent
		before, last := r.recorder.LastActivity()
		slowest, err := r.poll(ctx)
		if err != nil {
			return err
		}
		pause := max(least, min(slowest, minSettling), time.Until(last.Add(own)))
		err = r.listen(ctx, pause, before)
		if err != nil {
			return err
		}
		var load process.Load
		if !r.settled.spins {
			load = r.load()
		}
		calling := r.network.ExpectsCall(reopened)
		// What a round takes far beyond its pause is time in which the harness itself was kept waiting.
		watch.Lap(min(time.Since(began), 2*pause), load)
		after, _ := r.recorder.LastActivity()
		r.settled.activity, r.settled.quiet = before, least
		switch {
		case after != before:
		case load.Busy:
			busyInSilence += watch.Spent - spent
		case !calling:
			return nil
		}
	}
	r.settled.spins = r.settled.spins || busyInSilence > limit/2
	return nil
}

// awaitLull lets a burst of news pass, in which a look at the servers would be wasted.
func (r *run) awaitLull(ctx context.Context, lull time.Duration) error {
	for range listeningSteps {
		_, last := r.recorder.LastActivity()
		if time.Since(last) >= lull {
			break
		}
		err := process.Sleep(ctx, lull-time.Since(last))
		if err != nil {
			return err
		}
	}
	return nil
}

// listen pauses, but not to the end if news has come and ceased again. The next round pauses in full.
func (r *run) listen(ctx context.Context, pause time.Duration, news uint64) error {
	end, step := time.Now().Add(pause), max(shortestListening, pause/listeningSteps)
	for time.Now().Before(end) {
		err := process.Sleep(ctx, min(step, time.Until(end)))
		latest, last := r.recorder.LastActivity()
		if err != nil || latest != news && time.Since(last) >= step {
			return err
		}
	}
	return nil
}
