package links

import (
	"errors"
	"io"
	"testing"
	"time"
)

func TestAStreamKeepsItsOrderAndItsEnd(t *testing.T) {
	sent := 0
	next := Delayed(t.Context(), NewJitter(5*time.Millisecond, 1), func() (int, error) {
		if sent == 3*delayedAhead {
			return 0, io.EOF
		}
		sent++
		return sent, nil
	})
	for want := 1; want <= 3*delayedAhead; want++ {
		if got, err := next(); got != want || err != nil {
			t.Fatalf("got %d and %v in place %d", got, err, want)
		}
	}
	if _, err := next(); !errors.Is(err, io.EOF) {
		t.Errorf("it ended with %v", err)
	}
}

func TestOneSeedGivesOneSequenceOfDelays(t *testing.T) {
	a, b, other := NewJitter(time.Second, 7), NewJitter(time.Second, 7), NewJitter(time.Second, 8)
	for range 100 {
		if delay := a.draw(); delay != b.draw() || delay == other.draw() || delay > time.Second {
			t.Fatalf("got %v", delay)
		}
	}
}
