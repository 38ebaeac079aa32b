package runner

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// shortestPause is the least silence that is worth a look at the servers.
	shortestPause = 5 * time.Millisecond
	// timerQuiet is a silence after which even a design that sends on a timer has nothing more to say.
	timerQuiet = slowestQuiet + 50*time.Millisecond
)

// pauses measures how long the servers sleep in silence while they owe something.
type pauses struct {
	// paid is set once a debt was paid since the pace last learned, and longest is the pause before it.
	paid    bool
	longest time.Duration
}

func (r *run) await(ctx context.Context, patience time.Duration, paid func() bool) error {
	patient, cancel := r.withPatience(ctx, patience, r.load)
	defer cancel()
	look := time.NewTimer(shortestPause)
	defer look.Stop()
	for longest := r.pauses.longest; ; {
		err := r.conduct(ctx)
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
			look.Reset(max(shortestPause, silence/3, longest-silence))
			continue
		case <-r.recorder.answered:
		case <-patient.Done():
		}
		if paid() {
			// Silences under an order are the harness's own, and must not teach the pace.
			r.pauses = pauses{paid: r.network.Gate == nil, longest: longest}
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
			err = sleep(ctx, min(tick, time.Until(end)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) letPass(ctx context.Context, length time.Duration) error {
	r.idleness.passesTime.Store(true)
	defer r.idleness.passesTime.Store(false)
	return r.idle(ctx, length, shortestTick, func() bool { return false })
}

func (r *run) awaitCount(ctx context.Context) error {
	if r.options.Brisk {
		return nil
	}
	return r.idle(ctx, scenarios.MaxSweep*timerQuiet, shortestPause, func() bool { return !r.links.IsCounting() || r.silence() > timerQuiet })
}

// silence is the time since the last news, without what the scenario's own delays explain.
func (r *run) silence() time.Duration {
	_, last := r.recorder.lastActivity()
	return time.Since(last) - r.links.Delay("", "")
}

func (r *run) learnPace() {
	if r.pauses.paid {
		r.submission.pace.learn(r.pauses.longest)
	}
	r.pauses = pauses{}
}

func (r *run) usualPause() time.Duration {
	return r.submission.pace.quiet()
}

// load is that of all servers.
func (r *run) load() (load process.Load) {
	for _, running := range r.processes() {
		load = load.Add(running.Load())
	}
	return load
}

// isBusy is cheaper than load, since it stops at the first busy server.
func (r *run) isBusy() bool {
	return slices.ContainsFunc(r.processes(), func(p *process.Process) bool { return p.Load().Busy })
}

func (r *run) statuses(ctx context.Context) (lines []string, err error) {
	_, err = r.poll(ctx)
	lines = r.probed
	for _, s := range r.servers {
		if s.status != "" {
			lines = append(lines, fmt.Sprintf("status of %s: %s", s, s.status))
		}
	}
	return lines, err
}
