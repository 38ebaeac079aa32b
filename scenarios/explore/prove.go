package explore

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
)

const (
	// ShrinkRuns is the usual budget for shrinking.
	ShrinkRuns = 200
	// A failure is dismissed if it does not come again in so many tries.
	maxTries = 8
	// replays of a feature say how reliable it is.
	replays = 4
	// A run that waits for an answer in vain counts as so many, when shrinking.
	costOfWaiting = 3
)

// Proof is a failure that has come again, in a scenario that the reference passes.
type Proof struct {
	// Run is the one that has led to it.
	Run      int
	Scenario *scenarios.Scenario
	// Unnamed is the same without the names of messages. It is nil if the servers did not get as far as a slot.
	Unnamed *scenarios.Scenario
	// Result is that of a replay. Of all Replays, some have Failed.
	Result          scenarios.Result
	Replays, Failed int
	// MayShrinkFurther says that the budget for shrinking ran out.
	MayShrinkFurther bool

	plan *plan
}

// prover works on one failure.
type prover struct {
	Search
	seed uint64
	// isLate says that the failure is a missing answer, or the like. Haste can give any plan one of those.
	isLate bool
	spent  int
	// wasJudged says that some replay has passed or failed, and unjudged is one that has done neither.
	wasJudged bool
	unjudged  *scenarios.Result
}

// prove sets the Proof, or dismisses the failure.
func (r *searcher) prove(ctx context.Context, a *attempt, failure scenarios.Result) {
	p := &prover{Search: r.Search, seed: a.seed, isLate: !isProven(failure)}
	// A late failure has been judged again already, and one before the first slot owes nothing to the plan.
	proof := &Proof{Scenario: a.scenario, Result: failure, Replays: 1, Failed: 1, plan: a.plan}
	hasBegun := failure.Run != nil && len(failure.Run.SlotStarts) > 0
	if !p.isLate && hasBegun {
		proof = p.comesAgain(ctx, a.plan)
	}
	if proof != nil && r.Found != nil {
		r.Found(a.number, proof.Result)
	}
	if proof != nil && hasBegun {
		proof = p.minimize(ctx, proof)
		proof.Unnamed, _ = proof.plan.withoutNames(proof.Result.Run.History).build(r.Name)
	}
	if proof == nil && !p.wasJudged {
		r.Unjudged = cmp.Or(r.Unjudged, p.unjudged)
	}
	// The reference has other names, so only the unnamed scenario holds its messages back.
	if proof == nil || hasBegun && !r.vouches(ctx, a.seed, proof.Scenario, proof.Unnamed) {
		r.Dismissed++
		r.Unproven = cmp.Or(r.Unproven, &failure)
		return
	}
	proof.Run = a.number
	r.Proof = proof
}

// vouches holds if the reference passes, or if there is none.
func (r *searcher) vouches(ctx context.Context, seed uint64, all ...*scenarios.Scenario) bool {
	for _, s := range all {
		if r.Reference == nil || s == nil {
			continue
		}
		result := r.Reference(ctx, s, seed)
		if !isJudged(result) {
			r.Unjudged = cmp.Or(r.Unjudged, &result)
		}
		if result.Verdict != scenarios.Pass {
			return false
		}
	}
	return true
}

func isJudged(result scenarios.Result) bool {
	return result.Verdict == scenarios.Pass || result.Verdict == scenarios.Fail
}

func (p *prover) comesAgain(ctx context.Context, candidate *plan) *Proof {
	for tries := 0; tries < maxTries; tries += replays / 2 {
		proof := p.replay(ctx, candidate, replays/2)
		if proof != nil {
			proof.Replays += tries
			return proof
		}
	}
	return nil
}

// replay gives nil if the plan never fails.
func (p *prover) replay(ctx context.Context, candidate *plan, times int) *Proof {
	if p.IsExact || p.isLate {
		// A late failure takes two runs for one verdict.
		times = 1
	}
	scenario, _ := candidate.build(p.Name)
	proof := &Proof{Scenario: scenario, Replays: times, plan: candidate}
	for _, result := range p.runAll(ctx, p.Replay, slices.Repeat([]*plan{candidate}, times)) {
		p.wasJudged = p.wasJudged || isJudged(result)
		if !isJudged(result) {
			p.unjudged = &result
		}
		if p.isSameFailure(result) {
			proof.Failed++
			proof.Result = result
		}
	}
	if proof.Failed == 0 {
		return nil
	}
	return proof
}

func (p *prover) isSameFailure(result scenarios.Result) bool {
	return result.Run != nil && (isProven(result) || p.isLate && result.Verdict == scenarios.Fail)
}

func (p *prover) runAll(ctx context.Context, judge Judge, plans []*plan) []scenarios.Result {
	results := make([]scenarios.Result, len(plans))
	var all sync.WaitGroup
	for i, candidate := range plans {
		all.Go(func() { _, results[i] = p.try(ctx, judge, candidate, p.seed) })
	}
	all.Wait()
	return results
}

// firstFailing runs each plan once, since most cuts lose the failure, and then makes sure. It gives a place, or -1.
func (p *prover) firstFailing(ctx context.Context, plans []*plan) int {
	results := p.runAll(ctx, p.Hasty, plans)
	p.spent += len(plans)
	for i, result := range results {
		if !p.isSameFailure(result) {
			continue
		}
		if p.IsExact || p.failsTwiceMore(ctx, plans[i]) {
			return i
		}
	}
	return -1
}

// failsTwiceMore keeps a cut from turning a sure failure into a race.
func (p *prover) failsTwiceMore(ctx context.Context, candidate *plan) bool {
	p.spent += 2
	if p.isLate {
		p.spent += costOfWaiting
	}
	results := p.runAll(ctx, p.Hasty, []*plan{candidate, candidate})
	return p.isSameFailure(results[0]) && p.isSameFailure(results[1])
}

// minimize gives the smallest stage that fails in most replays, or else the one that fails most often.
func (p *prover) minimize(ctx context.Context, whole *Proof) *Proof {
	shrinking, stop := within(ctx, p.ShrinkTime)
	defer stop()
	isOver := func() bool { return shrinking.Err() != nil || p.spent >= p.ShrinkRuns }
	firstFailing := func(plans []*plan) int { return p.firstFailing(shrinking, plans) }
	start := whole.plan
	lean := start.withoutUnfired(whole.Result.Run.History)
	if !isOver() && firstFailing([]*plan{lean}) == 0 {
		start = lean
	}
	stages := shrink(start, min(p.Jobs, batchSize), firstFailing, isOver)
	ranOut := isOver()
	best := whole
	// The smallest stage may have failed by luck. Then a larger one serves better.
	for back := 1; back <= len(stages) && stages[len(stages)-back] != whole.plan; back *= 3 {
		proof := p.replay(ctx, stages[len(stages)-back], replays)
		if proof != nil && (best == whole || proof.Failed > best.Failed) {
			best = proof
		}
		if best != whole && 2*best.Failed > best.Replays {
			break
		}
	}
	best.MayShrinkFurther = ranOut
	return best
}
