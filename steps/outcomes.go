package steps

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// action is when a step takes effect. The slot is 0 for one that sets the scenario up.
type action struct {
	slot int
	// clients has an entry for each operation that it asks for.
	clients []string
}

// markSteps gives each of Boneyard's own steps its verdict. Godog's would not do, since the whole scenario is played in one
// step, and godog skips all steps after one that fails.
func (c *Case) markSteps(t *trial.Trial, outcomes []scenarios.StepResult) {
	isReached := c.reached(t.History())
	for place, s := range c.steps {
		switch {
		case s.sentence == nil:
		case s.sentence.judges:
			outcomes[place].Verdict = s.verdictIn(t)
		case t.Stop == nil || isReached[place]:
			outcomes[place].Verdict = scenarios.Pass
		default:
			outcomes[place].Verdict = scenarios.Skipped
		}
	}
}

// reached says which steps had taken effect when a run was stopped.
func (c *Case) reached(h *scenarios.History) map[int]bool {
	isReached := map[int]bool{}
	if h == nil {
		return isReached
	}
	left := map[string]int{}
	for _, op := range h.Operations {
		if op.Origin == scenarios.FromClient {
			left[op.Client]++
		}
	}
	places := make([]int, len(c.steps))
	for place := range places {
		places[place] = place
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(c.steps[a].slot, c.steps[b].slot) })
	// stoppedIn is the last slot that has begun, once one of its operations is found missing.
	stoppedIn := -1
	for _, place := range places {
		s := c.steps[place]
		hasAsked := s.clients == nil || slices.ContainsFunc(s.clients, func(client string) bool { return left[client] > 0 })
		if !hasAsked && s.slot == len(h.SlotStarts) {
			stoppedIn = s.slot
		}
		isReached[place] = hasAsked && max(1, s.slot) <= len(h.SlotStarts) && (s.slot != stoppedIn || s.clients != nil)
		for _, client := range s.clients {
			left[client]--
		}
	}
	return isReached
}

// verdictIn is for a step that looks at the run.
func (s step) verdictIn(t *trial.Trial) scenarios.Verdict {
	if t.Stop == nil {
		return cmp.Or(s.findingIn(t), &scenarios.Finding{Verdict: scenarios.Pass}).Verdict
	}
	isUnmet := func(finding *scenarios.Finding) bool { return finding != nil }
	switch {
	case t.Stop.Verdict == scenarios.NotApplicable, s.sentence.judgesRules && t.Stop.Verdict == scenarios.Fail:
		return t.Stop.Verdict
	case len(s.expects) == 0 || t.Expectations == nil || slices.ContainsFunc(t.Expectations[s.firstExpectation:][:len(s.expects)], isUnmet):
		return scenarios.Skipped
	}
	return scenarios.Pass
}
