package faults

import (
	"math"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// EndOfSlot is the turn by which all faults of a slot have started.
const EndOfSlot = math.MaxInt

// Worst gives the links at a turn of a slot, if every freeze and crash comes as early as it can, and
// no call gets through where replies are lost.
func Worst(s *scenarios.Scenario, slot, turn int) *Links {
	return foresee(s, slot, turn, -1)
}

// Best gives the links as a slot begins, before any freeze or crash. They get no better within it.
func Best(s *scenarios.Scenario, slot int) *Links {
	return foresee(s, slot, 0, math.MaxInt)
}

func foresee(s *scenarios.Scenario, slot, turn, left int) *Links {
	l := New(s)
	l.BeginSlot(slot)
	for _, f := range s.Faults {
		if f.Slots.Contains(slot) && (f.Slots.First < slot || f.Turn <= turn) {
			if f.Kind == scenarios.Lose && left < 0 {
				f.Kind = scenarios.Partition
			}
			l.active = append(l.active, &active{Fault: f, left: left, isTaken: left < 0})
		}
	}
	return l
}

// IsOpen says whether a link delivers.
func (l *Links) IsOpen(from, to string) bool {
	return l.State(from, to) == Open
}

// Joins says whether all links among some processes deliver.
func Joins(ids []string, open func(from, to string) bool) bool {
	return !slices.ContainsFunc(ids, func(from string) bool {
		return slices.ContainsFunc(ids, func(to string) bool { return !open(from, to) })
	})
}

// Reach lists the servers that may hear from some others, directly or by way of more. Those others are among them.
func (l *Links) Reach(sources ...string) []string {
	reached := slices.Clone(sources)
	for i := 0; i < len(reached); i++ {
		for _, server := range l.scenario.Servers {
			if !slices.Contains(reached, server.ID) && l.IsOpen(reached[i], server.ID) {
				reached = append(reached, server.ID)
			}
		}
	}
	return reached
}

// Before gives the links as an operation is asked for, before any freeze or crash.
func Before(s *scenarios.Scenario, op *scenarios.Operation) *Links {
	return foresee(s, op.Slot, Turn(s, op), math.MaxInt)
}

// Turn is an operation's place among the faults of the slot in which it is asked for.
func Turn(s *scenarios.Scenario, op *scenarios.Operation) int {
	if steps := s.Client(op.Client).Steps; op.Number <= len(steps) && steps[op.Number-1].Slot == op.Slot {
		return steps[op.Number-1].Turn
	}
	return 0
}
