package explore

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
)

// confirmations is how often in a row a failure's feature must fail again, to be called reliable.
const confirmations = 3

// Systematic goes through the orders of one scenario's messages, for each count of its sweep.
type Systematic struct {
	Scenario *scenarios.Scenario
	// Bound is the most races that one order may reverse, starting from the order in which the newest message passes first.
	Bound      int
	Runs, Jobs int
	// Judge runs a scenario. It may be hasty; Confirm must not be.
	Judge, Confirm func(context.Context, *scenarios.Scenario) scenarios.Result
}

// Coverage is what a systematic search has done.
type Coverage struct {
	Outcome
	// Stops counts the points at which the swept server was stopped.
	Stops int
	// Equivalent counts the orders that were skipped because one like them had been run.
	Equivalent int
	// Complete is the highest bound within which every order was tried, or -1.
	Complete int
	// Exhaustive says that no bound, however high, would add an order.
	Exhaustive bool
	// Strayed counts the runs that did not follow their order, as servers with timers or chance may not.
	Strayed int
	// Endless counts the runs that had more than scenarios.MaxMoves messages.
	Endless int
}

// branch is an order to try.
type branch struct {
	count  int
	script orderScript
}

type traversal struct {
	Systematic
	// sweep is the place of the sweep among the faults, or -1, and swept is its server.
	sweep int
	swept string

	mu       sync.Mutex
	coverage Coverage
	// covered holds, by count, the classes of the orders that have been run or begun.
	covered map[int][]orderClass
	next    []branch
}

// Run tries the orders with fewer reversals first, and stops at the first failure.
func (s Systematic) Run(ctx context.Context) Coverage {
	t := &traversal{Systematic: s, covered: map[int][]orderClass{}, coverage: Coverage{Complete: -1}}
	t.sweep = slices.IndexFunc(s.Scenario.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
	level := []branch{{}}
	if t.sweep >= 0 {
		t.swept, level[0].count = s.Scenario.Faults[t.sweep].From[0], s.Scenario.Faults[t.sweep].Trigger.FirstCount()
	}
	for reversals := 0; reversals <= s.Bound && t.tryAll(ctx, level); reversals++ {
		level, t.next = t.next, nil
		t.coverage.Complete, t.coverage.Exhaustive = reversals, !slices.ContainsFunc(level, t.isNew)
	}
	if failing := t.coverage.Scenario; failing != nil {
		t.coverage.Reliable = t.failsEveryTime(ctx, failing)
	}
	return t.coverage
}

// tryAll also tries the further counts that its runs show to exist. It reports whether it came to the end without a failure.
func (t *traversal) tryAll(ctx context.Context, level []branch) bool {
	for len(level) > 0 {
		var all sync.WaitGroup
		var further []branch
		room := make(chan struct{}, t.Jobs)
		for _, b := range level {
			room <- struct{}{}
			if ctx.Err() != nil || t.isOver() {
				all.Wait()
				return false
			}
			if !t.claim(b) {
				<-room
				continue
			}
			all.Go(func() {
				defer func() { <-room }()
				scenario, result := t.try(ctx, b)
				t.mu.Lock()
				defer t.mu.Unlock()
				further = append(further, t.learn(ctx, b, scenario, result)...)
			})
		}
		all.Wait()
		level = further
	}
	return ctx.Err() == nil && t.coverage.Scenario == nil
}

func (t *traversal) isOver() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.coverage.Scenario != nil || t.coverage.Runs >= t.Runs
}

func (t *traversal) isNew(b branch) bool {
	start := classOf(b.script, t.swept)
	return !slices.ContainsFunc(t.covered[b.count], func(c orderClass) bool { return c.BeginsWith(start) })
}

func (t *traversal) claim(b branch) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.isNew(b) {
		t.coverage.Equivalent++
		return false
	}
	t.covered[b.count] = append(t.covered[b.count], classOf(b.script, t.swept))
	t.coverage.Runs++
	return true
}

func (t *traversal) try(ctx context.Context, b branch) (*scenarios.Scenario, scenarios.Result) {
	s := *t.Scenario
	s.Order, s.Faults = &scenarios.Order{First: b.script}, slices.Clone(s.Faults)
	if t.sweep >= 0 {
		s.Faults[t.sweep].Count = b.count
	}
	result := t.Judge(ctx, &s)
	if result.Verdict == scenarios.Fail && isLate(result) {
		result = t.Confirm(ctx, &s)
	}
	return &s, result
}

// learn keeps a run's reversals for the next level, and returns the next count if this run has shown that there is one.
func (t *traversal) learn(ctx context.Context, b branch, s *scenarios.Scenario, result scenarios.Result) []branch {
	c := &t.coverage
	switch {
	case ctx.Err() != nil:
		c.Runs--
		return nil
	case result.Verdict == scenarios.Fail && c.Scenario == nil:
		c.Scenario, c.Result = s, result
		return nil
	case result.Verdict != scenarios.Pass:
		c.Unjudged = cmp.Or(c.Unjudged, &result)
		return nil
	}
	h, stopped := result.Run.History, ""
	class := classOf(scriptOf(h.Moves), t.swept)
	t.covered[b.count] = append(t.covered[b.count], class)
	if !class.BeginsWith(classOf(b.script, t.swept)) {
		c.Strayed++
	}
	if len(h.Moves) == scenarios.MaxMoves {
		c.Endless++
	}
	if h.Fired {
		stopped = t.swept
	}
	for _, script := range reversalsOf(h.Moves, stopped) {
		t.next = append(t.next, branch{b.count, script})
	}
	if _, known := t.covered[b.count+1]; known || stopped == "" || b.count == scenarios.MaxSweep {
		return nil
	}
	t.covered[b.count+1] = nil
	c.Stops++
	return []branch{{count: b.count + 1}}
}

func (t *traversal) failsEveryTime(ctx context.Context, s *scenarios.Scenario) bool {
	for range confirmations {
		if t.Confirm(ctx, s).Verdict != scenarios.Fail {
			return false
		}
	}
	return true
}
