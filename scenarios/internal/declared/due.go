package declared

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/runner"
)

type linkTest = func(from, to string) bool

// serving finds the connected servers that are enough to answer. They must, unless some links among them are
// down too, or they disagree on their leader. Protocols with elections can then go on for ever.
func (s *spec) serving(scenario *scenarios.Scenario, slot int, open linkTest) (group []string, due bool) {
	open = awake(scenario, slot, open)
	for _, server := range scenario.Servers {
		group = connected(scenario, server.ID, open)
		if !s.areEnough(scenario, slot, group) {
			continue
		}
		follows := func(id string) bool {
			leader := scenario.Leader(slot, id)
			first := slices.IndexFunc(group, func(other string) bool { return scenario.Server(other).Role == scenario.Server(id).Role })
			return slices.Contains(group, leader) && leader == scenario.Leader(slot, group[first])
		}
		agree := !s.isSteered() || !slices.ContainsFunc(group, func(id string) bool { return !follows(id) })
		return group, agree && faults.Joins(group, open)
	}
	return nil, false
}

// awake also closes the links of a server that has only been told to freeze.
func awake(scenario *scenarios.Scenario, slot int, open linkTest) linkTest {
	return func(from, to string) bool {
		return open(from, to) && scenario.Active(slot, from) && scenario.Active(slot, to)
	}
}

// connected lists the servers to which some links lead from one, in either direction.
func connected(scenario *scenarios.Scenario, id string, open linkTest) (group []string) {
	if open(id, id) {
		group = []string{id}
	}
	for i := 0; i < len(group); i++ {
		for _, other := range scenario.Servers {
			if !slices.Contains(group, other.ID) && (open(group[i], other.ID) || open(other.ID, group[i])) {
				group = append(group, other.ID)
			}
		}
	}
	return group
}

func (s *spec) areEnough(scenario *scenarios.Scenario, slot int, group []string) bool {
	if s.script.Function(quorumHook) != nil {
		// validate has tried the function on these servers.
		areEnough, _ := s.isQuorum(scenario, group)
		return areEnough
	}
	for _, role := range s.roles {
		all := scenario.Group(role.Name)
		living, _ := scenario.Living(slot, role.Name)
		needed := map[string]int{ofMajority: len(all)/2 + 1, ofAll: len(all), ofSurvivors: max(1, len(living))}[s.of]
		if len(slices.DeleteFunc(all, func(id string) bool { return !slices.Contains(group, id) })) < needed {
			return false
		}
	}
	return true
}

func (d *driver) Due(slot int, pending []*scenarios.Operation, open linkTest) (likely *runner.Debt) {
	if len(pending) == 0 {
		return nil
	}
	group, due := d.serving(d.scenario, slot, open)
	reaches := func(op *scenarios.Operation) bool {
		return group != nil && (!d.isPinned(op, slot) || slices.Contains(group, d.homes[op]))
	}
	for _, op := range pending {
		ready, sure := d.isReady(op, reaches)
		switch {
		case !reaches(op) || !ready:
		case due && sure && faults.Joins(append([]string{op.Client}, group...), open):
			return &runner.Debt{Operation: op, Within: d.within}
		case likely == nil:
			likely = &runner.Debt{Kind: runner.Likely, Operation: op}
		}
	}
	return likely
}

// isReady is not sure if an operation whose outcome is unknown may have taken what this one waits for.
func (d *driver) isReady(op *scenarios.Operation, reaches func(*scenarios.Operation) bool) (ready, sure bool) {
	if d.model.Operation(op.Op).Ready == nil {
		return true, true
	}
	_ = models.Guard(func() { ready, _ = d.state.Try(op.Request) })
	return ready, len(d.early) == 0 && !slices.ContainsFunc(d.asked, func(other *scenarios.Operation) bool {
		kind := d.model.Operation(other.Op)
		return !kind.ReadOnly && kind.Ready != nil && (other.Repeats > 0 || other.First() == nil && !reaches(other))
	})
}

func (d *driver) Overdue(slot int, debt runner.Debt) string {
	who := map[string]string{ofMajority: "a majority of the servers was", ofAll: "all servers were", ofSurvivors: "all servers that had not crashed were"}[d.of]
	if d.script.Function(quorumHook) != nil {
		who = "a quorum was"
	}
	return fmt.Sprintf("There was no answer to %s within %v, although %s connected in %s.", debt.Operation, d.within, who, d.scenario.SlotName(slot))
}

func (s *spec) mustAnswer(scenario *scenarios.Scenario) assignment.AnswerRule {
	return func(op *scenarios.Operation, slot int, open linkTest, premised bool) bool {
		group, due := s.serving(scenario, slot, open)
		return premised || due && (op.At == "" || slices.Contains(group, op.At) || !scenario.Running(slot, op.At))
	}
}

func (s *spec) remarks(scenario *scenarios.Scenario, slot int) []string {
	_, due := s.serving(scenario, slot, func(from, to string) bool { return scenario.Active(slot, from) && scenario.Active(slot, to) })
	if due {
		return nil
	}
	return []string{"no answer is due"}
}
