package turns

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestOnlyRunsThatWaitMakeRoomAndRanksGoFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var room atomic.Bool
		var state atomic.Int64
		var mu sync.Mutex
		var begun []int
		q := New(2, func(int) bool { return room.Load() })
		ctx, cancel := context.WithCancel(t.Context())
		for rank := 99; rank >= 0; rank-- {
			go func() {
				_, err := q.Take(ctx, &Turn{Rank: rank, Urgent: rank == 90, State: func() State { return State(state.Load()) }})
				mu.Lock()
				defer mu.Unlock()
				if err == nil {
					begun = append(begun, rank)
				}
			}()
		}
		expect := func(count, last int) {
			t.Helper()
			time.Sleep(time.Minute)
			mu.Lock()
			defer mu.Unlock()
			if len(begun) != count || begun[count-1] != last {
				t.Errorf("got %v, want %d that end with %d", begun, count, last)
			}
		}
		expect(2, 1)
		state.Store(int64(Pausing))
		expect(2, 1)
		room.Store(true)
		expect(2+maxPausing, 1+maxPausing)
		state.Store(int64(Waiting))
		expect(2+maxWaiting+1, 90)
		cancel()
		time.Sleep(time.Second)
	})
}

func TestARunThatDefersLetsOthersPassAndComesLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var defers atomic.Bool
		defers.Store(true)
		q, begun := New(2, nil), make(chan int, 2)
		for _, turn := range []*Turn{{Rank: 1, Defers: defers.Load}, {Rank: 2}} {
			turn.State = func() State { return Working }
			go func() {
				_, _ = q.Take(t.Context(), turn)
				begun <- turn.Rank
			}()
		}
		first := <-begun
		defers.Store(false)
		second := <-begun
		if first != 2 || second != 1 {
			t.Errorf("got %d and then %d", first, second)
		}
	})
}
