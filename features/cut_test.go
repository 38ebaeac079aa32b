package features_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/system"
)

// until gives a history as it was at some moment.
func until(h *scenarios.History, moment time.Duration) *scenarios.History {
	cut := *h
	cut.Operations = nil
	for _, op := range h.Operations {
		if op.Call > moment {
			continue
		}
		part := *op
		part.Answers = slices.DeleteFunc(slices.Clone(op.Answers), func(a scenarios.Answer) bool { return a.At > moment })
		cut.Operations = append(cut.Operations, &part)
	}
	cut.SlotStarts = slices.DeleteFunc(slices.Clone(h.SlotStarts), func(at time.Duration) bool { return at > moment })
	cut.Events = slices.DeleteFunc(slices.Clone(h.Events), func(e scenarios.Event) bool { return e.At > moment })
	cut.Incidents = slices.DeleteFunc(slices.Clone(h.Incidents), func(i scenarios.Incident) bool { return i.At > moment })
	return &cut
}

// A broken rule stands even if the machine has ended the run. So no rule may miss what would have come later.
func TestNoRuleIsBrokenByARightRunThatIsCutShort(t *testing.T) {
	for _, a := range catalog.All() {
		simulator := system.Of(a.Name).Simulator(nil)
		for seed, c := range builtIn(t, a).Cases {
			if c.Scenario.IsSwept() || len(c.Scenario.Schedule) > 10 {
				continue
			}
			s := *a.Staged(c.Scenario)
			s.Unenforced = false
			h := runner.Simulate(&s, simulator, uint64(seed), a.NewDriver(&s)).History
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			for range 20 {
				moment := time.Duration(random.Float64() * 1.2 * float64(h.SlotStarts[len(h.SlotStarts)-1]))
				for _, f := range check.All(a.Rules, &s, until(h, moment)) {
					t.Errorf("%s, until %v: [%s] %s", c.Name, moment, f.Rule, f.Message)
				}
			}
		}
	}
}
