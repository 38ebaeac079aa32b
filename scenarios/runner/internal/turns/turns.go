// Package turns decides when each of many runs may begin. A run that only waits leaves its place to another.
package turns

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

const (
	// tick is how often the runs are looked at while others are queued.
	tick = 4 * time.Millisecond
	// maxWaiting runs may wait beside those that work, and as many urgent ones.
	maxWaiting = 40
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
	jobs int
	// hasRoom says whether the memory allows one run more than some number.
	hasRoom func(running int) bool

	mu              sync.Mutex
	running, queued []*Turn
	isWatched       bool
}

// Turn is one run's claim.
type Turn struct {
	// Rank orders the queue, the lowest first. An Urgent run may also pass the limit on those that wait.
	Rank   int
	Urgent bool
	// Defers, if set, says whether the run should let later ones pass for now.
	Defers func() bool
	// State is asked once the run has begun.
	State func() State

	admitted chan struct{}
}

// New lets some number of runs work at once.
func New(jobs int, hasRoom func(running int) bool) *Queue {
	return &Queue{jobs: max(1, jobs), hasRoom: hasRoom}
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
		isMine := func(other *Turn) bool { return other == t }
		q.running, q.queued = slices.DeleteFunc(q.running, isMine), slices.DeleteFunc(q.queued, isMine)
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
		hasProcessor := counts[Working] < q.jobs && counts[Working]+counts[Pausing] < q.jobs+maxPausing
		hasRoom := hasProcessor && (len(running) < q.jobs || q.hasRoom(len(running)))
		more = q.admit(hasRoom)
	}
}

// admit lets one run begin if it may, and says whether any is still queued.
func (q *Queue) admit(hasRoom bool) (more bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	next := -1
	if hasRoom {
		next = slices.IndexFunc(q.queued, q.mayBegin)
	}
	if next >= 0 {
		close(q.queued[next].admitted)
		q.running = append(q.running, q.queued[next])
		q.queued = slices.Delete(q.queued, next, next+1)
	}
	q.isWatched = len(q.queued) > 0
	return q.isWatched
}

func (q *Queue) mayBegin(t *Turn) bool {
	limit := q.jobs + maxWaiting
	fits := len(q.running) < limit || t.Urgent && len(q.running) < 2*limit
	return fits && (t.Defers == nil || !t.Defers())
}
