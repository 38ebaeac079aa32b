// Package jitter makes any submission slow but legal: what it sends comes late, as if it had sent
// it late. The rest of the harness is not told, so it must cope as it would with a slow program.
package jitter

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"
)

// readAhead bounds what one stream has on its way. More waits in the sender.
const readAhead = 1024

// Source draws delays. A nil Source adds none. It is safe for concurrent use.
type Source struct {
	longest time.Duration
	mu      sync.Mutex
	random  *rand.Rand
}

// New returns nil unless the longest delay is more than 0.
func New(longest time.Duration, seed uint64) *Source {
	if longest <= 0 {
		return nil
	}
	return &Source{longest: longest, random: rand.New(rand.NewPCG(seed, 0))}
}

func (s *Source) draw() time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Duration(s.random.Int64N(int64(s.longest) + 1))
}

// Wait delays one message.
func (s *Source) Wait(ctx context.Context) error {
	if s == nil {
		return nil
	}
	return sleepUntil(ctx, time.Now().Add(s.draw()))
}

// Stream delays all that next receives, up to its first error, and keeps the order. The delays run
// side by side, so none is longer than the longest.
func Stream[T any](ctx context.Context, s *Source, next func() (T, error)) func() (T, error) {
	if s == nil {
		return next
	}
	type arrival struct {
		item T
		err  error
		due  time.Time
	}
	arrivals := make(chan arrival, readAhead)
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
