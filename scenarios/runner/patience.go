package runner

import (
	"context"
	"errors"
	"time"
)

const patienceTick = 50 * time.Millisecond

var errOutOfPatience = errors.New("out of patience")

// withPatience is a time-out that counts only the ticks that the harness was there to see. On a
// machine that stalls or is suspended it stretches, where a deadline would fail the submission.
func withPatience(parent context.Context, patience time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		for left := patience; left > 0; left -= patienceTick {
			if sleep(ctx, min(left, patienceTick)) != nil {
				return
			}
		}
		cancel(errOutOfPatience)
	}()
	return ctx, func() { cancel(nil) }
}

func sleep(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
