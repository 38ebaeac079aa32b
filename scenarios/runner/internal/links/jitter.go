package links

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"
)

// delayedAhead bounds what one stream has on its way. More waits in the sender.
const delayedAhead = 1024

// Jitter draws delays. A nil Jitter adds none. It is safe for concurrent use.
type Jitter struct {
	longest time.Duration
	mu      sync.Mutex
	random  *rand.Rand
}

// NewJitter returns nil unless the longest delay is more than 0.
func NewJitter(longest time.Duration, seed uint64) *Jitter {
	if longest <= 0 {
		return nil
	}
	return &Jitter{longest: longest, random: rand.New(rand.NewPCG(seed, 0))}
}

func (s *Jitter) draw() time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Duration(s.random.Int64N(int64(s.longest) + 1))
}

// Wait delays one message.
func (s *Jitter) Wait(ctx context.Context) error {
	if s == nil {
		return nil
	}
	return sleepUntil(ctx, time.Now().Add(s.draw()))
}

// Delayed delays all that next receives, up to its first error, and keeps the order. The delays run
// side by side, so none is longer than the longest.
func Delayed[T any](ctx context.Context, s *Jitter, next func() (T, error)) func() (T, error) {
	if s == nil {
		return next
	}
	type arrival struct {
		item T
		err  error
		due  time.Time
	}
	arrivals := make(chan arrival, delayedAhead)
	go func() {
		for a := (arrival{}); a.err == nil; {
			a.item, a.err = next()
			if a.err == nil {
				a.due = time.Now().Add(s.draw())
			}
			select {
			case arrivals <- a:
			case <-ctx.Done():
				return
			}
		}
	}()
	return func() (none T, _ error) {
		select {
		case a := <-arrivals:
			err := sleepUntil(ctx, a.due)
			if err != nil {
				return none, err
			}
			return a.item, a.err
		case <-ctx.Done():
			return none, ctx.Err()
		}
	}
}

func sleepUntil(ctx context.Context, moment time.Time) error {
	select {
	case <-time.After(time.Until(moment)):
	case <-ctx.Done():
	}
	return ctx.Err()
}
