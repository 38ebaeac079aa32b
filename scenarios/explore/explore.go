package explore

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// Search says what to explore.
type Search struct {
	Assignment *assignment.Assignment
	// Run n has the seed Seed + n.
	Seed       uint64
	Runs, Jobs int
	// SearchTime and ShrinkTime bound the two phases.
	SearchTime, ShrinkTime time.Duration
	// Judge runs a scenario. It may be hasty, and so fail a slow submission; Confirm must not be.
	Judge, Confirm func(ctx context.Context, s *scenarios.Scenario, seed uint64) scenarios.Result
	// Repeats is how often in a row a smaller scenario must fail, to be taken for the same failure.
	Repeats int
	// Found, if set, is told of a failure before it is shrunk.
	Found func(seed uint64, result scenarios.Result)
}

// Outcome is the end of a search.
type Outcome struct {
	Runs int
	// Operations counts those of the clients in all runs.
	Operations int
	// Unjudged is the first run that was neither a pass nor a fail.
	Unjudged *scenarios.Result
	// Scenario is nil if no failure was found.
	Scenario *scenarios.Scenario
	Result   scenarios.Result
	// Reliable says that it failed again, every time that it was tried.
	Reliable bool
	// ShrinkTimedOut says that more time might give a smaller scenario.
	ShrinkTimedOut bool
}

// Run stops at the first failure.
func (s Search) Run(ctx context.Context) Outcome {
	var outcome Outcome
	var mu sync.Mutex
	var culprit *plan
	var culpritSeed uint64
	searching, stop := context.WithTimeout(ctx, s.SearchTime)
	defer stop()
	next := 0
	var all sync.WaitGroup
	for range s.Jobs {
		all.Go(func() {
			mu.Lock()
			defer mu.Unlock()
			for next < s.Runs && searching.Err() == nil {
				seed := s.Seed + uint64(next)
				next++
				mu.Unlock()
				p := generate(s.Assignment, seed)
				scenario, result := s.try(searching, s.Judge, p, seed)
				if result.Verdict == scenarios.Fail && isLate(result) {
					_, result = s.try(searching, s.Confirm, p, seed)
				}
				mu.Lock()
				switch {
				case result.Verdict == scenarios.Fail && (culprit == nil || seed < culpritSeed):
					culprit, culpritSeed, outcome.Scenario, outcome.Result = p, seed, scenario, result
					stop()
				case result.Verdict != scenarios.Pass && searching.Err() != nil:
					continue
				case result.Verdict != scenarios.Pass && outcome.Unjudged == nil:
					outcome.Unjudged = &result
				}
				outcome.Runs, outcome.Operations = outcome.Runs+1, outcome.Operations+Operations(scenario)
			}
		})
	}
	if all.Wait(); culprit != nil {
		if s.Found != nil {
			s.Found(culpritSeed, outcome.Result)
		}
		s.minimize(ctx, culprit, culpritSeed, &outcome)
	}
	return outcome
}

// isLate holds for a failure that haste alone could cause.
func isLate(result scenarios.Result) bool {
	return !result.Cause.Proven
}

// Operations counts a scenario's steps, all of which are operations here.
func Operations(s *scenarios.Scenario) (count int) {
	for _, client := range s.Clients {
		count += len(client.Steps)
	}
	return count
}

type judge = func(context.Context, *scenarios.Scenario, uint64) scenarios.Result

func (s Search) try(ctx context.Context, judge judge, p *plan, seed uint64) (*scenarios.Scenario, scenarios.Result) {
	scenario, err := p.build(fmt.Sprint("Found from seed ", seed))
	if err != nil {
		return &scenarios.Scenario{}, scenarios.Result{Verdict: scenarios.Error, Findings: []scenarios.Finding{scenarios.Errorf("scenario", "%v", err)}}
	}
	return scenario, judge(ctx, scenario, seed)
}

// failsAgain runs a plan several times at once, and returns a result only if all of them fail.
func (s Search) failsAgain(ctx context.Context, judge judge, p *plan, seed uint64, times int) *scenarios.Result {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	results := make([]scenarios.Result, times)
	var all sync.WaitGroup
	for i := range results {
		all.Go(func() {
			if _, results[i] = s.try(ctx, judge, p, seed); results[i].Verdict != scenarios.Fail {
				stop()
			}
		})
	}
	if all.Wait(); ctx.Err() != nil {
		return nil
	}
	return &results[0]
}

// firstFailing runs each plan once, since most cuts lose the failure, and then makes sure.
// Haste can make any plan late, so that counts only if the failure was of that kind to begin with.
func (s Search) firstFailing(ctx context.Context, plans []*plan, seed uint64, late bool) int {
	ctx, stop := context.WithCancel(ctx)
	var all sync.WaitGroup
	defer all.Wait()
	defer stop()
	failed := make([]chan bool, len(plans))
	for i, p := range plans {
		failed[i] = make(chan bool, 1)
		all.Go(func() {
			result := s.failsAgain(ctx, s.Judge, p, seed, 1)
			failed[i] <- result != nil && (late || !isLate(*result))
		})
	}
	for i, p := range plans {
		if <-failed[i] && (s.Repeats == 1 || s.failsAgain(ctx, s.Judge, p, seed, s.Repeats) != nil) {
			return i
		}
	}
	return -1
}

func (s Search) minimize(ctx context.Context, p *plan, seed uint64, outcome *Outcome) {
	shrinking, stop := context.WithTimeout(ctx, s.ShrinkTime)
	defer stop()
	stages := shrink(p, s.Jobs, func(plans []*plan) int { return s.firstFailing(shrinking, plans, seed, isLate(outcome.Result)) }, func() bool { return shrinking.Err() != nil })
	outcome.ShrinkTimedOut = shrinking.Err() != nil
	// The smallest stage may have failed by luck; then a larger one serves better.
	for back := 1; back <= len(stages); back *= 2 {
		stage := stages[len(stages)-back]
		if result := s.failsAgain(ctx, s.Confirm, stage, seed, 2*s.Repeats); result != nil {
			outcome.Scenario, _ = stage.build(outcome.Scenario.Name)
			outcome.Result, outcome.Reliable = *result, true
			return
		}
	}
	outcome.Scenario, _ = stages[len(stages)-1].build(outcome.Scenario.Name)
}
