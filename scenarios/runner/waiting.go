package runner

import (
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// shortestPause is the least silence that is worth a look at the servers.
	shortestPause = 5 * time.Millisecond
	// timerQuiet is a silence after which even a design that sends on a timer has nothing more to say.
	timerQuiet = slowestQuiet + 50*time.Millisecond
)

func (r *run) Await(ctx context.Context, patience time.Duration, paid func() bool) error {
	patient, cancel := process.WithPatience(ctx, patience, r.load)
	defer cancel()
	look := time.NewTimer(shortestPause)
	defer look.Stop()
	ticked, moves := time.Now(), r.conductor.moves
	for longest := r.pace.longest; ; {
		err := r.conduct(ctx)
		if err == nil && time.Since(ticked) > tickPause {
			err = r.Hook(ctx, hosting.Tick)
			ticked = time.Now()
		}
		if err != nil {
			return err
		}
		select {
		case <-look.C:
			silence := r.silence()
			if silence >= max(longest, shortestPause) && (r.settled.spins || !r.isBusy()) {
				longest = silence
			}
			err = r.checkRefusals(ctx, silence)
			if err != nil {
				return err
			}
			// Looks get rarer as a silence grows, which measures it well enough and keeps a long one cheap.
			next := max(shortestPause, silence/3, longest-silence)
			if r.host != nil {
				next = min(next, tickPause)
			}
			look.Reset(next)
			continue
		case <-r.recorder.Changed:
		case <-patient.Done():
		}
		if paid() {
			// Silences under an order are the harness's own, and must not teach the pace.
			r.pace.paid = r.conductor.moves == moves
			r.pace.longest = longest
			return nil
		}
		if patient.Err() != nil {
			return context.Cause(patient)
		}
	}
}

// idle does not teach the pace, since nothing is owed.
func (r *run) idle(ctx context.Context, length, tick time.Duration, over func() bool) error {
	for end := time.Now().Add(length); time.Now().Before(end) && !over(); {
		err := r.conduct(ctx)
		if err == nil {
			err = process.Sleep(ctx, min(tick, time.Until(end)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) LetPass(ctx context.Context, length time.Duration) error {
	r.idleness.passesTime.Store(true)
	defer r.idleness.passesTime.Store(false)
	return r.idle(ctx, length, process.ShortestTick, func() bool { return false })
}

func (r *run) AwaitCount(ctx context.Context) error {
	return r.idle(ctx, scenarios.MaxSweep*timerQuiet, shortestPause, func() bool { return !r.links.IsCounting() || r.silence() > timerQuiet })
}

// silence is the time since the last news, without what the scenario's own delays explain.
func (r *run) silence() time.Duration {
	_, last := r.recorder.LastActivity()
	return time.Since(last) - r.links.Delay("", "")
}

// load is that of all servers.
func (r *run) load() (load process.Load) {
	for _, running := range r.processes() {
		load = load.Add(r.loadOf(running))
	}
	return load
}

// isBusy is cheaper than load, since it stops at the first busy server.
func (r *run) isBusy() bool {
	return slices.ContainsFunc(r.processes(), func(p *process.Process) bool { return r.loadOf(p).Busy })
}

func (r *run) AskStatus(ctx context.Context) error {
	_, err := r.poll(ctx)
	return err
}
