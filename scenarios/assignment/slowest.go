package assignment

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// idleSlots without an answer end the healing phase, as they do in a real run.
const idleSlots = 20

// slowestRules is an assignment's part.
type slowestRules struct {
	// Server names the one server that gets an operation, or gives "" if all do.
	Server func(op *scenarios.Operation, up func(id string) bool) string
	// MustAnswer is asked about each open operation, oldest first, whenever something has changed.
	MustAnswer func(op *scenarios.Operation, slot int, open func(from, to string) bool) bool
}

type slowestRun struct {
	slowestRules
	scenario *scenarios.Scenario
	agenda   *agenda.Agenda
	history  scenarios.History
	open     []*scenarios.Operation
	// lastProgress is the last slot in which an operation ended.
	lastProgress int
}

// playSlowest returns a history that has only operations, whose answers have only slots. One that is Lost
// may be so, and its answer is the slot by which it has ended either way.
func playSlowest(s *scenarios.Scenario, rules slowestRules) *scenarios.History {
	r := &slowestRun{slowestRules: rules, scenario: s, agenda: agenda.New(s)}
	for slot := 1; slot <= s.HealingSlot() || len(r.open) > 0 && slot <= max(s.HealingSlot(), r.lastProgress)+idleSlots; slot++ {
		r.playSlot(slot)
	}
	return &r.history
}

func (r *slowestRun) playSlot(slot int) {
	r.agenda.BeginSlot(slot)
	later := slices.DeleteFunc(slices.Clone(r.scenario.Faults), func(f scenarios.Fault) bool { return f.Slots.First != slot || f.Turn == 0 })
	for links := faults.Worst(r.scenario, slot, 0); ; {
		r.open = slices.DeleteFunc(r.open, func(op *scenarios.Operation) bool { return r.end(op, slot, links) })
		if len(later) > 0 && r.agenda.Precedes(later[0].Turn) {
			links, later = faults.Worst(r.scenario, slot, later[0].Turn), later[1:]
			continue
		}
		asks := r.agenda.Next()
		if asks == nil {
			return
		}
		for _, ask := range asks {
			op := &scenarios.Operation{Origin: scenarios.FromClient, Client: ask.Client, Number: ask.Number, Request: ask.Request, Slot: slot}
			op.Server = r.Server(op, links.Up)
			// If the crash of its first choice comes later than it can, it goes there after all.
			op.Lost = op.Server != r.Server(op, func(id string) bool { return r.scenario.Running(slot, id) })
			r.open, r.history.Operations = append(r.open, op), append(r.history.Operations, op)
		}
	}
}

// end lets an operation's client go on, if it is lost or must be answered.
func (r *slowestRun) end(op *scenarios.Operation, slot int, links *faults.Links) bool {
	lost := op.Server != "" && !links.Up(op.Server)
	if !lost && !r.MustAnswer(op, slot, links.IsOpen) {
		return false
	}
	op.Lost, op.Answers = op.Lost || lost, []scenarios.Answer{{Slot: slot}}
	r.agenda.Answered(op.Client)
	r.lastProgress = slot
	return true
}
