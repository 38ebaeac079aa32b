package runner

import (
	"context"
	"fmt"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// shortestPause is the least silence that is worth a look at the servers.
const shortestPause = 5 * time.Millisecond

// pauses measures how long the servers sleep in silence while they owe something.
type pauses struct {
	// paid is set once a debt was paid since the pace last learned, and longest is the pause before it.
	paid    bool
	longest time.Duration
}

func (r *run) await(ctx context.Context, patience time.Duration, paid func() bool) error {
	patient, cancel := withPatience(ctx, patience, r.load)
	defer cancel()
	look := time.NewTimer(shortestPause)
	defer look.Stop()
	for longest := r.pauses.longest; ; {
		select {
		case <-look.C:
			silence := r.silence()
			if silence >= max(longest, shortestPause) && (r.settled.spins || !r.load().Busy) {
				longest = silence
			}
			// Looks get rarer as a silence grows, which measures it well enough and keeps a long one cheap.
			look.Reset(max(shortestPause, silence/3, longest-silence))
			continue
		case <-r.recorder.answered:
		case <-patient.Done():
		}
		if paid() {
			r.pauses = pauses{paid: true, longest: longest}
			return nil
		}
		if patient.Err() != nil {
			return context.Cause(patient)
		}
	}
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
	for _, s := range r.servers {
		if running := s.running.Load(); running != nil {
			load = load.Add(running.Load())
		}
	}
	return load
}

func (r *run) statuses(ctx context.Context) (lines []string, err error) {
	_, err = r.poll(ctx)
	for _, s := range r.servers {
		if s.status != "" {
			lines = append(lines, fmt.Sprintf("status of %s: %s", s, s.status))
		}
	}
	return lines, err
}
