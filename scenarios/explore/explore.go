// Package explore searches for a schedule under which a submission breaks a rule, proves the failure, and shrinks it.
//
// A run is a plan: slots with their freezes, crashes and suspicions, the clients' requests, and choices that each name
// a link or a message. So a plan is an ordinary scenario, and any command can replay it.
package explore

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	// DefaultRuns is the budget in a grade, for an assignment that gives none.
	DefaultRuns = 12
	// A run is planned from what all runs but the last few have shown. That number is fixed, so the machine changes no plan.
	lookahead = 12
	// UsualJobs hands all of those to the runner. Its queue says which of them really run.
	UsualJobs = lookahead
	// maxRepeats plans in a row that have been run already show that there are no others.
	maxRepeats = 300
)

// Search says what to explore.
type Search struct {
	Assignment *assignment.Assignment
	scenarios.Search
	Judges
	// Name is given to the scenario that is found.
	Name string
	// Base, if set, is a written scenario of which only the order of messages varies. Up to Bound links yield in each slot.
	Base  *scenarios.Scenario
	Bound int
	// Jobs is how many runs are handed to the judges at once.
	Jobs int
	// ShrinkRuns bounds the shrinking. SearchTime and ShrinkTime, if set, bound the two phases too.
	ShrinkRuns             int
	SearchTime, ShrinkTime time.Duration
	// Progress, if set, is told of each run that has ended, and Found of a failure before it is shrunk.
	Progress func(scenarios.Coverage)
	Found    func(run int, result scenarios.Result)
}

// Outcome is the end of a search.
type Outcome struct {
	// Coverage has no Find, which is for the caller to fill.
	scenarios.Coverage
	// IsExhaustive says that the plans ran out before the budget did.
	IsExhaustive bool
	// IsCutShort says that the time ran out, or that the search was interrupted.
	IsCutShort bool
	// Unjudged is the first run that was neither a pass nor a fail.
	Unjudged *scenarios.Result
	// Proof is nil if no failure was proven. Unproven is the first failure that was dismissed.
	Proof    *Proof
	Unproven *scenarios.Result
}

// attempt is one run of a search.
type attempt struct {
	number   int
	plan     *plan
	scenario *scenarios.Scenario
	seed     uint64
	result   func() scenarios.Result
}

// searcher is the state of one Run.
type searcher struct {
	Search
	Outcome
	guide *guide
	// first has the passages of the first run, and tried the keys of a Base's plans.
	first []scenarios.Passage
	tried map[string]bool
	// turns holds a token for each job that is taken.
	turns   chan struct{}
	running sync.WaitGroup
}

// Run judges the runs in their order, and stops at the first failure that it can prove.
func (s Search) Run(ctx context.Context) Outcome {
	r := &searcher{Search: s, guide: newGuide(s.Assignment), tried: map[string]bool{}, turns: make(chan struct{}, s.Jobs)}
	searching, stop := within(ctx, s.SearchTime)
	defer r.running.Wait()
	defer stop()
	var queue []*attempt
	for next := 1; r.Proof == nil; queue = queue[1:] {
		// The first runs teach the names, so few go at once. The very first also shows whether the servers start at all.
		for ; next <= s.Runs && !r.IsExhaustive && len(queue) < min(lookahead, 1+2*r.Coverage.Runs); next++ {
			queue = append(queue, r.begin(searching, next)...)
		}
		if len(queue) == 0 {
			break
		}
		result := r.settle(searching, queue[0])
		if searching.Err() != nil {
			r.IsCutShort = true
			break
		}
		r.note(queue[0], result)
		if result.Verdict == scenarios.Fail {
			r.prove(ctx, queue[0], result)
		}
	}
	r.IsCutShort = r.IsCutShort || ctx.Err() != nil
	return r.Outcome
}

func within(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// begin gives no attempt for a run that is left out.
func (r *searcher) begin(ctx context.Context, number int) []*attempt {
	d := newDice(r.Seed, uint64(number))
	a := &attempt{number: number, seed: d.Uint64()}
	if r.Base == nil {
		a.plan = generate(r.Assignment, d, r.guide, r.Tiers)
	} else {
		a.plan = r.untried(d)
	}
	r.IsExhaustive = a.plan == nil
	if a.plan == nil || slices.Contains(r.Skip, number) {
		return nil
	}
	a.result = sync.OnceValue(func() (result scenarios.Result) {
		r.turns <- struct{}{}
		defer func() { <-r.turns }()
		a.scenario, result = r.try(ctx, r.Hasty, a.plan, a.seed)
		return result
	})
	if r.Jobs > 1 {
		r.running.Go(func() { a.result() })
	}
	return []*attempt{a}
}

func (r *searcher) untried(d dice) *plan {
	for range maxRepeats {
		p := r.reordering(d, r.first)
		if !r.tried[p.key()] {
			r.tried[p.key()] = true
			return p
		}
	}
	return nil
}

func (s Search) try(ctx context.Context, judge Judge, p *plan, seed uint64) (*scenarios.Scenario, scenarios.Result) {
	scenario, err := p.build(s.Name)
	if err != nil {
		finding := scenarios.Errorf("scenario", "The search has made a scenario that cannot be run: %v", err)
		return &scenarios.Scenario{}, scenarios.Result{Verdict: scenarios.Error, Findings: []scenarios.Finding{finding}}
	}
	return scenario, judge(ctx, scenario, seed)
}

// settle gives a run's result. What haste or the machine may have caused is judged again with care.
func (r *searcher) settle(ctx context.Context, a *attempt) scenarios.Result {
	result := a.result()
	if result.Verdict != scenarios.Pass && !isProven(result) && !r.IsExact && ctx.Err() == nil {
		_, result = r.try(ctx, r.Replay, a.plan, a.seed)
	}
	return result
}

// isProven holds for a failure that haste cannot cause.
func isProven(result scenarios.Result) bool {
	return result.Verdict == scenarios.Fail && result.Cause.Proven
}

func (r *searcher) note(a *attempt, result scenarios.Result) {
	c := &r.Coverage
	c.Runs++
	c.Slots += len(a.scenario.Schedule)
	c.Operations += Operations(a.scenario)
	if result.Run != nil {
		r.guide.learn(a.plan, a.scenario, result.Run.Passages)
		c.Names, c.Orders = r.guide.names(), len(r.guide.orders)
		if r.first == nil {
			r.first = result.Run.Passages
		}
	}
	if !isJudged(result) {
		r.Unjudged = cmp.Or(r.Unjudged, &result)
	}
	if r.Progress != nil {
		r.Progress(*c)
	}
}

// Operations counts a scenario's steps, all of which are operations here.
func Operations(s *scenarios.Scenario) (count int) {
	for _, client := range s.Clients {
		count += len(client.Steps)
	}
	return count
}
