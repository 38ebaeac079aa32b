package explore

import (
	"context"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
)

// chatter is a history in which each server has told each other one the same three things in each slot.
func chatter(s *scenarios.Scenario) *scenarios.History {
	h := &scenarios.History{}
	for slot := 1; slot <= len(s.Schedule); slot++ {
		h.SlotStarts = append(h.SlotStarts, 0)
		for _, from := range s.Servers {
			for _, to := range without(s.Group(from.Role), from.ID) {
				for _, name := range []string{"Prepare", "Accept", "Decided"} {
					h.Passages = append(h.Passages, scenarios.Passage{Link: scenarios.Link{From: from.ID, To: to}, Name: name, Slot: slot})
				}
			}
		}
	}
	for _, f := range s.Faults {
		for _, to := range f.To {
			h.Incidents = append(h.Incidents, scenarios.Incident{Kind: f.Kind, From: f.From, To: []string{to}, Until: f.Slots.Last, Pick: f.Pick, Place: 7})
		}
	}
	return h
}

func judging(verdict func(*scenarios.Scenario) scenarios.Verdict, isProven bool) Judge {
	return func(_ context.Context, s *scenarios.Scenario, _ uint64) scenarios.Result {
		result := scenarios.Result{Verdict: verdict(s), Run: &scenarios.Run{History: chatter(s)}}
		if result.Verdict != scenarios.Pass {
			result.Cause, result.Findings = &scenarios.Cause{Proven: isProven}, []scenarios.Finding{{Verdict: result.Verdict}}
		}
		return result
	}
}

func always(verdict scenarios.Verdict) Judge {
	return judging(func(*scenarios.Scenario) scenarios.Verdict { return verdict }, true)
}

func lostDecision(s *scenarios.Scenario) scenarios.Verdict {
	if slices.ContainsFunc(s.Faults, func(f scenarios.Fault) bool { return f.Pick.Name == "Decided" }) {
		return scenarios.Fail
	}
	return scenarios.Pass
}

func searching(judges Judges) Search {
	return Search{Assignment: catalog.All()[0], Search: scenarios.Search{Seed: 3, Runs: 20}, Judges: judges, Jobs: 1, ShrinkRuns: ShrinkRuns}
}

func TestEveryPlanIsAValidScenarioWithinTheFaultModel(t *testing.T) {
	for _, a := range catalog.All() {
		s := searching(Judges{Hasty: always(scenarios.Pass), IsExact: true})
		s.Assignment, s.Runs = a, 1000
		if outcome := s.Run(t.Context()); outcome.Unjudged != nil || outcome.Runs != 1000 || outcome.Names != 3 {
			t.Errorf("%s: %+v %+v", a.Name, outcome, outcome.Unjudged)
		}
	}
}

func TestASeedGivesTheSameRunsHoweverManyGoAtOnce(t *testing.T) {
	played := func(seed uint64, jobs int, skip ...int) map[string]bool {
		var mu sync.Mutex
		keys := map[string]bool{}
		s := searching(Judges{Hasty: judging(func(s *scenarios.Scenario) scenarios.Verdict {
			mu.Lock()
			defer mu.Unlock()
			keys[keyOf(s)] = true
			return scenarios.Pass
		}, true)})
		s.Seed, s.Jobs, s.Skip = seed, jobs, skip
		s.Run(t.Context())
		return keys
	}
	one := played(3, 1)
	if len(one) != 20 || !reflect.DeepEqual(one, played(3, 8)) || reflect.DeepEqual(one, played(4, 1)) || len(played(3, 1, 1, 20)) != 18 {
		t.Error("the runs do not follow from the seed alone")
	}
}

func TestAFailureIsShrunkToTheMessageThatMatters(t *testing.T) {
	judge := judging(lostDecision, true)
	proof := searching(Judges{Hasty: judge, Replay: judge, Reference: always(scenarios.Pass)}).Run(t.Context()).Proof
	if proof == nil {
		t.Fatal("nothing was proven")
	}
	if len(proof.Scenario.Schedule) != 1 || len(proof.Scenario.Faults) != 1 || Operations(proof.Scenario) > 1 || proof.Failed != replays {
		t.Fatalf("got %+v", proof.Scenario)
	}
	for _, f := range proof.Unnamed.Faults {
		if f.Pick != (scenarios.Pick{Place: 7}) {
			t.Errorf("the class gets %+v", f)
		}
	}
}

func TestAFailureCountsOnlyIfItIsProven(t *testing.T) {
	bug, late := judging(lostDecision, true), judging(lostDecision, false)
	for name, c := range map[string]struct {
		judges                            Judges
		isProven, isDismissed, isUnjudged bool
	}{
		"it does not come again":      {Judges{Hasty: bug, Replay: always(scenarios.Pass)}, false, true, false},
		"the reference has it too":    {Judges{Hasty: bug, Replay: bug, Reference: bug}, false, true, false},
		"the reference cannot be run": {Judges{Hasty: bug, Replay: bug, Reference: always(scenarios.Error)}, false, true, true},
		"no replay can be judged":     {Judges{Hasty: bug, Replay: always(scenarios.Error)}, false, true, true},
		"the reference has it under other names": {Judges{Hasty: bug, Replay: bug, Reference: judging(func(s *scenarios.Scenario) scenarios.Verdict {
			if slices.ContainsFunc(s.Faults, func(f scenarios.Fault) bool { return f.Pick == scenarios.Pick{Place: 7} }) {
				return scenarios.Fail
			}
			return scenarios.Pass
		}, true)}, false, true, false},
		"it was only haste":        {Judges{Hasty: late, Replay: always(scenarios.Pass)}, false, false, false},
		"it is late with care too": {Judges{Hasty: late, Replay: late}, true, false, false},
		"the machine failed once":  {Judges{Hasty: always(scenarios.Error), Replay: always(scenarios.Pass)}, false, false, false},
		"the machine failed twice": {Judges{Hasty: always(scenarios.Error), Replay: always(scenarios.Error)}, false, false, true},
	} {
		s := searching(c.judges)
		s.Runs, s.ShrinkRuns = 4, 10
		o := s.Run(t.Context())
		if (o.Proof != nil) != c.isProven || (o.Dismissed > 0) != c.isDismissed || (o.Unjudged != nil) != c.isUnjudged {
			t.Errorf("%s: got %+v", name, o)
		}
	}
}

func TestASearchThatIsInterruptedSaysSo(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var runs atomic.Int64
	s := searching(Judges{Hasty: judging(func(*scenarios.Scenario) scenarios.Verdict {
		if runs.Add(1) == 3 {
			stop()
		}
		return scenarios.Pass
	}, true)})
	if outcome := s.Run(ctx); !outcome.IsCutShort || outcome.Runs != 2 {
		t.Errorf("got %+v", outcome)
	}
}

func TestShrinkingKeepsToTheSizesOfAnAssignment(t *testing.T) {
	a := *catalog.All()[0]
	a.Roles = []assignment.Role{{Name: "node", Sizes: []int{5}}}
	if dropServer(&plan{assignment: &a, servers: slices.Repeat([]scenarios.Server{{Role: "node"}}, 5)}, 0) {
		t.Error("four servers are left")
	}
}
