// Package turns decides when each of many runs may begin. A run that only waits leaves its place to another.
package turns

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// tick is how often the runs are looked at while others are queued.
	tick = 4 * time.Millisecond
	// maxWaiting runs may wait beside those that work.
	maxWaiting = 80
	// maxPausing of those may be in a short pause. Such a pause may only mean that the harness itself is behind.
	maxPausing = 3
	// A tick that is late by more than stall shows that the harness is behind. Silences then prove nothing for a while.
	stall, distrust = 30 * time.Millisecond, 500 * time.Millisecond
)

// State says whether a run needs a processor.
type State int

// A run that is Pausing will soon work again, and one that is Waiting will not. One that is Sleeping lets real time pass.
const (
	Working State = iota
	Pausing
	Waiting
	Sleeping
)

// Queue is safe for concurrent use.
type Queue struct {
	Capacity

	mu              sync.Mutex
	running, queued []*Turn
	isWatched       bool
}

// Capacity is what the runs of a queue may use together.
type Capacity struct {
	// Jobs is the number of runs that work at once.
	Jobs        int
	Descriptors int
	Memory      int64
	// HasRoom says whether the machine's memory allows one run more than some number.
	HasRoom func(running int) bool
}

// descriptors counts those that the runs of all queues have claimed, since the limit is on the whole process.
var descriptors atomic.Int64

// Turn is one run's claim.
type Turn struct {
	// Rank orders the queue, the lowest first.
	Rank int
	// Alone is a run beside which there is no other.
	Alone bool
	// Descriptors is about how many it will open.
	Descriptors int
	// State is asked once the run has begun.
	State func() State
	// Memory is what the run holds, in bytes. Share is the part of the machine that it needs, in thousandths.
	Memory, Share atomic.Int64

	admitted chan struct{}
}

// Whole is the Share of all the machine.
const Whole = 1000

// New returns an empty queue.
func New(capacity Capacity) *Queue {
	capacity.Jobs = max(1, capacity.Jobs)
	return &Queue{Capacity: capacity}
}

// Take waits until the run may begin. The caller must call leave at its end.
func (q *Queue) Take(ctx context.Context, t *Turn) (leave func(), err error) {
	t.admitted = make(chan struct{})
	q.mu.Lock()
	place, _ := slices.BinarySearchFunc(q.queued, t.Rank+1, func(other *Turn, rank int) int { return cmp.Compare(other.Rank, rank) })
	q.queued = slices.Insert(q.queued, place, t)
	if !q.isWatched {
		q.isWatched = true
		go q.watch()
	}
	q.mu.Unlock()
	leave = func() {
		q.mu.Lock()
		defer q.mu.Unlock()
		if slices.Contains(q.running, t) {
			descriptors.Add(-int64(t.Descriptors))
		}
		isMine := func(other *Turn) bool { return other == t }
		q.running = slices.DeleteFunc(q.running, isMine)
		q.queued = slices.DeleteFunc(q.queued, isMine)
	}
	select {
	case <-t.admitted:
		return leave, nil
	case <-ctx.Done():
		leave()
		return nil, context.Cause(ctx)
	}
}

// watch sleeps first, so that runs which come together are taken by their ranks.
func (q *Queue) watch() {
	var stalled time.Time
	for more := true; more; {
		before := time.Now()
		time.Sleep(tick)
		q.mu.Lock()
		running := slices.Clone(q.running)
		q.mu.Unlock()
		counts := map[State]int{}
		for _, t := range running {
			counts[t.State()]++
		}
		if time.Since(before) > tick+stall {
			stalled = time.Now()
		}
		if time.Since(stalled) < distrust {
			counts[Working] = len(running) - counts[Sleeping]
		}
		hasProcessor := counts[Working] < q.Jobs && counts[Working]+counts[Pausing] < q.Jobs+maxPausing
		hasRoom := hasProcessor && (len(running) < q.Jobs || q.HasRoom(len(running)))
		more = q.admit(hasRoom)
	}
}

// admit lets the first in the queue begin if it may, and says whether any is still queued. Nobody passes the first,
// so a run that needs much gets its turn too.
func (q *Queue) admit(hasRoom bool) (more bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if hasRoom && len(q.queued) > 0 && q.fits(q.queued[0]) {
		first := q.queued[0]
		descriptors.Add(int64(first.Descriptors))
		q.running = append(q.running, first)
		q.queued = q.queued[1:]
		close(first.admitted)
	}
	q.isWatched = len(q.queued) > 0
	return q.isWatched
}

func (q *Queue) fits(t *Turn) bool {
	claimed := descriptors.Load()
	if claimed > 0 && claimed+int64(t.Descriptors) > int64(q.Descriptors) {
		return false
	}
	count := int64(len(q.running))
	if count == 0 {
		return true
	}
	// Those that have just begun will grow.
	const growing = 3
	memory, share := q.held()
	hasMemory := memory+min(count, growing)*memory/count <= q.Memory
	return hasMemory && share+t.Share.Load() <= Whole && !t.Alone && !q.running[0].Alone && len(q.running) < q.Jobs+maxWaiting
}

func (q *Queue) held() (memory, share int64) {
	for _, t := range q.running {
		memory += t.Memory.Load()
		share += t.Share.Load()
	}
	return memory, share
}

// MustYield says that the runs hold too much memory together, and that this one is not the oldest.
func (q *Queue) MustYield(t *Turn) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	memory, _ := q.held()
	return memory > q.Memory && slices.Index(q.running, t) > 0
}

// Running counts the runs that have begun and not ended.
func (q *Queue) Running() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.running)
}
