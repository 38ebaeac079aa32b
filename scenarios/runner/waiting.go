package runner

import (
	"context"
	"fmt"
	"time"
)

// Settling never fails a submission: a slot that ends early looks like a slow network, which a
// correct implementation survives. It only gives wrong behaviour the time to show.
const (
	quietTime = time.Millisecond
	// watchfulQuietTime applies while something could happen that should not.
	watchfulQuietTime = 25 * time.Millisecond
	briskQuietTime    = 3 * time.Millisecond
	// maxSettling ends the wait for a submission that never goes quiet.
	maxSettling = 250 * time.Millisecond
)

// settle waits until the links have been quiet for a while and every server has answered a call,
// which shows that it has had its turn on the processor.
func (r *run) settle(ctx context.Context, watchful bool) error {
	quiet := quietTime + r.links.Delay("", "")
	if watchful && r.options.Brisk && !r.scenario.Unenforced {
		quiet += briskQuietTime
	} else if watchful {
		quiet += watchfulQuietTime
	}
	activity := func() (count uint64) {
		r.recorder.locked(func() { count = r.recorder.activity })
		return count
	}
	for deadline := time.Now().Add(maxSettling); ; {
		before := activity()
		if r.settled.activity == before && r.settled.quiet >= quiet {
			return nil
		}
		slowest, err := r.poll(ctx)
		if err == nil {
			err = sleep(ctx, min(max(quiet, slowest), maxSettling))
		}
		if r.settled.activity, r.settled.quiet = before, quiet; err != nil || activity() == before || time.Now().After(deadline) {
			return err
		}
	}
}

func (r *run) await(ctx context.Context, patience time.Duration, paid func() bool) error {
	patient, cancel := withPatience(ctx, patience)
	defer cancel()
	for {
		select {
		case <-r.recorder.answered:
		case <-patient.Done():
		}
		if paid() {
			return nil
		}
		if patient.Err() != nil {
			return context.Cause(patient)
		}
	}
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
