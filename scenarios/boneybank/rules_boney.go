package boneybank

import (
	"iter"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// swaps yields each compareAndSwap with the slot that it names.
func swaps(h *scenarios.History) iter.Seq2[int, *scenarios.Operation] {
	return func(yield func(int, *scenarios.Operation) bool) {
		for _, op := range h.Operations {
			if op.Op == compareAndSwap && !yield(number(op.Args[slotField]), op) {
				return
			}
		}
	}
}

// decisions gives Boney's earliest answer for each slot.
func decisions(h *scenarios.History) map[int]*scenarios.Answer {
	earliest := map[int]*scenarios.Answer{}
	for slot, op := range swaps(h) {
		if answer := op.First(); answer != nil && (earliest[slot] == nil || answer.At < earliest[slot].At) {
			earliest[slot] = answer
		}
	}
	return earliest
}

// blameDecision adds the call that got a slot's earliest answer.
func blameDecision(finding *scenarios.Finding, h *scenarios.History, slot int) *scenarios.Finding {
	earliest := decisions(h)[slot]
	for _, op := range swaps(h) {
		if op.First() == earliest {
			finding.Blame(op)
		}
	}
	return finding
}

func primaries(h *scenarios.History) map[int]string {
	values := map[int]string{}
	for slot, answer := range decisions(h) {
		values[slot] = answer.Result[ledger.ValueField]
	}
	return values
}

// oneValuePerSlot and valuesWereProposed together say that each slot is a linearizable write-once
// register: the winning call can take effect just before the earliest answer, and all others after.
func oneValuePerSlot(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	decided := decisions(h)
	for slot, op := range swaps(h) {
		for _, answer := range op.Answers {
			if first := decided[slot]; answer.Result[ledger.ValueField] != first.Result[ledger.ValueField] {
				finding := check.Breach("one-value", "slot %d has two values: Boney server %s answered %s, and later server %s answered %s to %s.",
					slot, first.From, first.Result[ledger.ValueField], answer.From, answer.Result[ledger.ValueField], op)
				finding.Moment = answer.At
				return blameDecision(finding, h, slot)
			}
		}
	}
	return nil
}

func valuesWereProposed(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	type proposal struct {
		slot  int
		value string
	}
	firstMade := map[proposal]time.Duration{}
	for slot, op := range swaps(h) {
		key := proposal{slot, op.Args[proposalField]}
		if _, made := firstMade[key]; !made {
			firstMade[key] = op.Call
		}
	}
	for slot, op := range swaps(h) {
		for _, answer := range op.Answers {
			if made, ever := firstMade[proposal{slot, answer.Result[ledger.ValueField]}]; answer.Flaw == "" && (!ever || made > answer.At) {
				return check.Breach("proposed", "Boney server %s answered %s to %s, but nobody had proposed that for slot %d.",
					answer.From, answer.Result[ledger.ValueField], op, slot)
			}
		}
	}
	return nil
}

// electionsAreSound judges the bank servers' side of an election.
func electionsAreSound(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	banks := s.Group(bank)
	for slot, op := range swaps(h) {
		switch {
		case op.Origin != scenarios.FromServer:
		case !slices.Contains(banks, op.Args[proposalField]):
			return check.Breach("election", "%s proposes a primary that is not a bank server.", op)
		case slot > max(1, op.Slot):
			return check.Breach("election", "%s came in %s, before slot %d had begun.", op, s.SlotName(op.Slot), slot)
		case s.Unenforced && slot == op.Slot && !s.Active(slot, op.Client):
			// It cannot have been under way before the freeze, so it needs no grace period.
			return check.Breach("frozen", "%s was sent while that server was frozen in slot %d.", op, slot)
		}
	}
	return nil
}

func boneyHadMajority(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	decided, judged := decisions(h), map[int]bool{}
	for slot, op := range swaps(h) {
		answer := decided[slot]
		if answer == nil || judged[slot] {
			continue
		}
		judged[slot] = true
		if span := (scenarios.Span{First: op.Slot, Last: answer.Slot}); !hasMajority(s, boney, span) {
			return blameDecision(check.Breach("majority", "Boney server %s gave slot %d a value, although no majority of the Boney servers was awake in %s.",
				answer.From, slot, span.Slots()), h, slot)
		}
	}
	return nil
}
