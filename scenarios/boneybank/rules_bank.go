package boneybank

import (
	"iter"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// answeredByBank yields each answered bank operation with the slots from its call to its answer.
func answeredByBank(h *scenarios.History) iter.Seq2[*scenarios.Operation, scenarios.Span] {
	return func(yield func(*scenarios.Operation, scenarios.Span) bool) {
		for _, op := range h.Operations {
			if op.Op != compareAndSwap && op.First() != nil && !yield(op, scenarios.Span{First: op.Slot, Last: op.First().Slot}) {
				return
			}
		}
	}
}

// bankHadLease holds if each operation can have been ordered under a lease: in some slot between
// its call and its answer, Boney had named a primary and that server was awake.
func bankHadLease(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	decided := decisions(h)
	for op, span := range answeredByBank(h) {
		leased := false
		for slot := span.First; slot <= span.Last && !leased; slot++ {
			answer := decided[slot]
			leased = answer != nil && answer.Slot <= slot && s.Active(slot, answer.Result[ledger.ValueField])
		}
		if leased {
			continue
		}
		why := "Boney had not named the primary"
		if answer := decided[span.Last]; answer != nil && answer.Slot <= span.Last {
			why = "the primary, " + answer.Result[ledger.ValueField] + ", was frozen"
		}
		return check.Breach("lease", "server %s answered %s in %s, although nobody held a lease: %s.",
			op.First().From, op, s.SlotName(span.Last), why)
	}
	return nil
}

// notTooEarly is bankHadLease for a run in which Boney's answers are not seen.
func notTooEarly(outlooks []outlook) check.Rule {
	return func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		for op, span := range answeredByBank(h) {
			earliest := outlooks[span.First].earliest
			if span.Last < earliest {
				return check.Breach("lease", "%s was answered in slot %d, although no primary could have had a lease and a majority before %s.",
					op, span.Last, s.SlotName(earliest))
			}
		}
		return nil
	}
}

func bankHadMajority(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for op, span := range answeredByBank(h) {
		if !hasMajority(s, bank, span) {
			return check.Breach("majority", "server %s answered %s, although no majority of the bank servers was awake in %s.",
				op.First().From, op, span.Slots())
		}
	}
	return nil
}
