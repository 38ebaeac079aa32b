package vsync

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// isClear is isCalm, except that a fault may be in force if it keeps nothing from a live member.
func isClear(s *scenarios.Scenario, slot int, open func(from, to string) bool) bool {
	alive, _ := s.Living(slot, node)
	return s.Detected(slot) && faults.Joins(alive, open)
}

func endsClear(s *scenarios.Scenario, slot int) bool {
	return isClear(s, slot, faults.Worst(s, slot, faults.EndOfSlot).IsOpen)
}

func mustAnswer(s *scenarios.Scenario) assignment.AnswerRule {
	return func(_ *scenarios.Operation, slot int, open func(from, to string) bool, premised bool) bool {
		return premised || isClear(s, slot, open)
	}
}

func undueView(s *scenarios.Scenario, _ *scenarios.History, place int) string {
	e := s.Expect[place]
	// A view stays for as long as nobody is suspected or joins. All begin in the view of all.
	members, changing := s.Group(node), false
	for slot := 1; slot <= e.Slots.Last; slot++ {
		changing = changing || !changesNothing(s, slot)
		if endsClear(s, slot) {
			members, _ = s.Living(slot, node)
			changing = false
		}
		if slot < e.Slots.First {
			continue
		}
		if changing {
			return fmt.Sprintf("slot %d is not calm, so a view change may still be in progress at its end", slot)
		}
		if !slices.Equal(members, inOrder(s, e.Servers)) {
			return fmt.Sprintf("by the rules the view of slot %d is %s", slot, textfile.List(members, "and"))
		}
	}
	return ""
}

// changesNothing holds for a slot that brings no new suspicion and no new member.
func changesNothing(s *scenarios.Scenario, slot int) bool {
	return !slices.ContainsFunc(s.Group(node), func(id string) bool {
		suspectsMore := slices.ContainsFunc(s.Suspects(slot, id), func(other string) bool { return !slices.Contains(s.Suspects(slot-1, id), other) })
		return suspectsMore || slot > 1 && startsIn(s, slot, id)
	})
}

func startsIn(s *scenarios.Scenario, slot int, id string) bool {
	return s.Running(slot, id) && (slot == 1 || !faults.Worst(s, slot-1, faults.EndOfSlot).Up(id))
}

// lastStart is the first slot of a member's last life.
func lastStart(s *scenarios.Scenario, id string) int {
	slot := s.HealingSlot()
	for slot > 1 && !startsIn(s, slot, id) {
		slot--
	}
	return slot
}

func undueDeliveries(s *scenarios.Scenario, h *scenarios.History, place int) string {
	e := s.Expect[place]
	for _, id := range e.Servers {
		start := lastStart(s, id)
		joined := start
		for start > 1 && !endsClear(s, joined) {
			joined++
		}
		for _, op := range h.Operations {
			before := op.First() != nil && op.First().Slot < start
			switch {
			case before:
			case op.Lost:
				return fmt.Sprintf("%s may be delivered, or may be lost when its sender crashes", op)
			case start > 1 && op.Slot <= joined && op.Server != id:
				return fmt.Sprintf("%s may be sent before or after %s has joined", op, id)
			}
		}
	}
	return ""
}

func undueSilence(s *scenarios.Scenario, h *scenarios.History, place int) string {
	e := s.Expect[place]
	for _, op := range h.Operations {
		if op.Slot > e.Slots.Last || !op.Lost && op.First() != nil && op.First().Slot < e.Slots.First {
			continue
		}
		for _, id := range e.Servers {
			if mayBeStable(s, op, id, e.Slots.Last) {
				return fmt.Sprintf("%s may be stable at %s by the end of slot %d, if members forward the messages and vectors of other members", op, id, e.Slots.Last)
			}
		}
	}
	return ""
}

// mayBeStable says whether a message can have reached all who are sure to be in the view, and word of that a member.
func mayBeStable(s *scenarios.Scenario, op *scenarios.Operation, at string, by int) bool {
	holders := []string{op.Server}
	// informed holds, for each holder, who may know that it is one.
	informed := map[string][]string{}
	for slot := op.Slot; slot <= by; slot++ {
		links := faults.Best(s, slot)
		if slot == op.Slot {
			links = faults.Before(s, op)
		}
		holders = links.Reach(holders...)
		for _, id := range holders {
			informed[id] = links.Reach(append(informed[id], id)...)
		}
	}
	return !slices.ContainsFunc(s.Group(node), func(id string) bool {
		return !slices.Contains(informed[id], at) && !mayBeOut(s, id, op.Slot, by)
	})
}

// mayBeOut says whether a member is suspected, or is joining, in some of the slots from first to last.
func mayBeOut(s *scenarios.Scenario, id string, first, last int) bool {
	for slot := first; slot <= last; slot++ {
		suspected := slices.ContainsFunc(s.Group(node), func(other string) bool { return slices.Contains(s.Suspects(slot, other), id) })
		if suspected || slot > 1 && startsIn(s, slot, id) {
			return true
		}
	}
	return false
}
