package features_test

import (
	"context"
	"flag"
	"strconv"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/commit"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/scenarios/vsync"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/system"
)

var schedules = flag.Int("schedules", 10, "how many random scenarios lint is tried on, for each assignment")

// wishes lists expectations that may or may not be due in a scenario.
func wishes(s *scenarios.Scenario) (all []scenarios.Expectation) {
	var soFar []string
	for slot := 1; slot < s.HealingSlot(); slot++ {
		soFar = append(soFar, strconv.Itoa(slot))
		for _, client := range s.Clients {
			first := scenarios.Row{Numbers: scenarios.Span{First: 1, Last: 1}, Cells: map[string][]string{scenarios.SlotColumn: soFar}}
			all = append(all, scenarios.Expectation{Kind: scenarios.Sees, Client: client.ID, Rows: []scenarios.Row{first}})
		}
		in := scenarios.Span{First: slot, Last: slot}
		all = append(all, scenarios.Expectation{Kind: scenarios.Answered, Slots: in})
		alive, _ := s.Living(slot, "node")
		for _, id := range alive {
			if s.Assignment == "vsync" {
				all = append(all, scenarios.Expectation{Kind: vsync.NoDelivery, Slots: in, Servers: []string{id}})
			}
			for _, states := range [][]string{{"COMMIT"}, {"ABORT"}, {"COMMIT", "ABORT"}, {"WAIT"}, {"INIT", "READY"}} {
				if s.Assignment == "commit" && len(s.Clients) > 0 {
					all = append(all, scenarios.Expectation{Kind: commit.States, Slots: in, Subject: s.Clients[0].ID, Servers: []string{id}, OneOf: states})
				}
			}
		}
		if s.Assignment == "vsync" {
			all = append(all, scenarios.Expectation{Kind: vsync.View, Slots: in, Servers: alive})
		}
	}
	return all
}

// dueAmong asks about all answers at once. A wish for a state goes alone, since lint takes the earlier ones as given.
func dueAmong(a *assignment.Assignment, s scenarios.Scenario, wishes []scenarios.Expectation) (due []scenarios.Expectation) {
	groups := [][]scenarios.Expectation{nil}
	for _, e := range wishes {
		if e.Kind == scenarios.Sees || e.Kind == scenarios.Answered {
			groups[0] = append(groups[0], e)
		} else {
			groups = append(groups, []scenarios.Expectation{e})
		}
	}
	for _, s.Expect = range groups {
		for i, problem := range a.Undue(&s) {
			if problem == nil {
				due = append(due, s.Expect[i])
			}
		}
	}
	return due
}

func TestTheReferenceDoesAllThatLintTakesForDue(t *testing.T) {
	for _, a := range catalog.All() {
		simulator, accepted, refused := system.Of(a.Name).Simulator(nil), 0, 0
		judge := func(_ context.Context, s *scenarios.Scenario, seed uint64) scenarios.Result {
			all := wishes(s)
			s.Expect = dueAmong(a, *s, all)
			accepted += len(s.Expect)
			refused += len(all) - len(s.Expect)
			return trial.Simulate(a, s, simulator, seed)
		}
		search := explore.Search{
			Assignment: a, Search: scenarios.Search{Seed: 1, Runs: *schedules}, Jobs: 1, ShrinkRuns: 1000, Judges: explore.Judges{Hasty: judge, Replay: judge, IsExact: true},
		}
		proof := search.Run(t.Context()).Proof
		if proof != nil {
			t.Errorf("%s\n%s", proof.Result.Findings[0].Message, steps.Format(proof.Scenario, a))
		}
		if accepted == 0 || refused == 0 {
			t.Errorf("%s: lint accepted %d expectations and refused %d", a.Name, accepted, refused)
		}
	}
}
