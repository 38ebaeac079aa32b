package dadtkv

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// weather is what the schedule and the faults together say of a slot.
type weather struct {
	// present lists the servers that run, without a transaction manager that is as good as crashed.
	present      []string
	calm, steady bool
}

func weatherOf(s *scenarios.Scenario, slot int, before weather) (w weather) {
	links := faults.Worst(s, slot, faults.EndOfSlot)
	w.calm = s.Detected(slot)
	for _, role := range []string{tm, lm} {
		ids, _ := s.Living(slot, role)
		ids = slices.DeleteFunc(ids, func(id string) bool { return role == tm && isShutOut(s, slot, id, links) })
		w.present, w.calm = append(w.present, ids...), w.calm && len(ids) > len(s.Group(role))/2
	}
	w.calm = w.calm && faults.Joins(w.present, links.IsOpen)
	w.steady = w.calm && (slot == 1 || before.calm && slices.Equal(before.present, w.present))
	return w
}

// isShutOut holds for a manager that no server can talk with, and that all its tier suspects.
func isShutOut(s *scenarios.Scenario, slot int, id string, links *faults.Links) bool {
	return len(s.Group(tm)) > 1 && !slices.ContainsFunc(s.Servers, func(other scenarios.Server) bool {
		trusts := other.Role == tm && s.Running(slot, other.ID) && !slices.Contains(s.Suspects(slot, other.ID), id)
		return other.ID != id && (trusts || links.IsOpen(id, other.ID) || links.IsOpen(other.ID, id))
	})
}

// grant is a lease in the slowest run.
type grant struct {
	// op is the transaction for which it was asked.
	op *scenarios.Operation
	// wanted is set once another may be granted after it on one of its keys.
	wanted bool
}

// errand is how far a transaction has come in the slowest run. Its slots are 0 until then.
type errand struct {
	reuses             bool
	requested, granted int
}

// slowestManagers serve one transaction at a time, get each lease in the next slot's epoch, and
// give a suspect all the time that they may.
type slowestManagers struct {
	scenario *scenarios.Scenario
	// weather is by slot.
	weather []weather
	leases  map[string]*grant
	errands map[*scenarios.Operation]*errand
	serving map[string]*scenarios.Operation
}

func mustAnswer(s *scenarios.Scenario) assignment.AnswerRule {
	m := &slowestManagers{
		scenario: s, weather: []weather{{}}, leases: map[string]*grant{},
		errands: map[*scenarios.Operation]*errand{}, serving: map[string]*scenarios.Operation{},
	}
	return func(op *scenarios.Operation, slot int, _ func(from, to string) bool, premised bool) bool {
		for len(m.weather) <= slot {
			m.weather = append(m.weather, weatherOf(s, len(m.weather), m.weather[len(m.weather)-1]))
		}
		if op.Op == statusOp {
			return premised || m.weather[slot].calm
		}
		if m.serving[op.Server] == nil || m.serving[op.Server].First() != nil {
			m.serving[op.Server] = op
		}
		if m.errands[op] == nil {
			m.errands[op] = &errand{reuses: m.lease(op)}
		}
		return premised || m.serving[op.Server] == op && m.advance(m.errands[op], op.Server, slot)
	}
}

// lease reports true if the manager has one for all the keys. Otherwise it notes the new one.
func (m *slowestManagers) lease(op *scenarios.Operation) (reuses bool) {
	keys := keysOf(op)
	if len(keys) == 0 {
		return true
	}
	held := m.leases[keys[0]]
	if held != nil && held.op.Server == op.Server && !held.wanted && !slices.ContainsFunc(keys, func(key string) bool { return m.leases[key] != held }) {
		return true
	}
	fresh := &grant{op: op}
	for _, key := range keys {
		if old := m.leases[key]; old != nil && old != fresh {
			old.wanted = true
			fresh.wanted = fresh.wanted || old.op.First() == nil
		}
		m.leases[key] = fresh
	}
	return false
}

// advance reports true once the answer is due.
func (m *slowestManagers) advance(e *errand, manager string, slot int) bool {
	now := m.weather[slot]
	if !now.calm || !slices.Contains(now.present, manager) {
		return false
	}
	if e.requested == 0 {
		e.requested = slot
	}
	if !now.steady || !e.reuses && e.requested == slot {
		return false
	}
	if e.granted == 0 {
		e.granted = slot
	}
	absent := slices.DeleteFunc(m.scenario.Group(tm), func(id string) bool { return slices.Contains(now.present, id) })
	return slot >= e.granted+len(absent)*silentSlots
}
