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
		q := New(Capacity{Jobs: 2, HasRoom: func(int) bool { return room.Load() }})
		ctx, cancel := context.WithCancel(t.Context())
		for rank := 99; rank >= 0; rank-- {
			go func() {
				_, err := q.Take(ctx, &Turn{Rank: rank, State: func() State { return State(state.Load()) }})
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
		expect(2+maxWaiting, 1+maxWaiting)
		cancel()
		time.Sleep(time.Second)
	})
}

func TestRunsKeepWithinWhatTheyMayUseTogether(t *testing.T) {
	for name, claim := range map[string]func(*Turn){
		"alone":       func(turn *Turn) { turn.Alone = true },
		"descriptors": func(turn *Turn) { turn.Descriptors = 600 },
		"share":       func(turn *Turn) { turn.Share.Store(Whole) },
		"memory":      func(turn *Turn) { turn.Memory.Store(200) },
	} {
		synctest.Test(t, func(t *testing.T) {
			q := New(Capacity{Jobs: 4, Descriptors: 1000, Memory: 300})
			leaves := make(chan func(), 2)
			for range 2 {
				turn := &Turn{State: func() State { return Working }}
				claim(turn)
				go func() {
					leave, _ := q.Take(t.Context(), turn)
					leaves <- leave
				}()
			}
			for range 2 {
				time.Sleep(time.Minute)
				if q.Running() != 1 {
					t.Errorf("%s: %d run at once", name, q.Running())
				}
				(<-leaves)()
			}
		})
	}
}

func TestAllButTheOldestYieldWhenTheyHaveGrownTooLarge(t *testing.T) {
	q := New(Capacity{Memory: 300})
	q.running = []*Turn{{}, {}}
	for _, size := range []int64{150, 151} {
		q.running[0].Memory.Store(size)
		q.running[1].Memory.Store(size)
		if q.MustYield(q.running[0]) || q.MustYield(q.running[1]) != (size > 150) {
			t.Errorf("the wrong ones yield at %d bytes each", size)
		}
	}
}
