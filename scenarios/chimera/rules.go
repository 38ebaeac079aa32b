package chimera

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// Merged expects two deposits that were made at different nodes to have one position.
const Merged scenarios.Kind = "merged"

const mergedSentence = "some deposits at different nodes share a position"

var kinds = map[scenarios.Kind]assignment.Kind{
	Merged: {Sentence: mergedSentence, Example: mergedSentence,
		Meaning: "It fails only if the deposits that overlapped had to be merged, and were not.",
		Verify:  verifyMerged, Undue: undueMerge},
	ledger.FinalBalance: {Uses: []string{"account", "one_of"}, Say: ledger.SayFinalBalances, Verify: ledger.VerifyFinalBalance, Vet: func(_ *assignment.Builder, e *scenarios.Expectation) error {
		if e.Account != "" {
			return errOneAccount
		}
		return ledger.VetFinalBalance(e)
	}},
}

func answered(h *scenarios.History) []*scenarios.Operation {
	return slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool { return op.First() == nil })
}

// answersHadMajority lets the majority's members be up at different times, as their votes are on disk.
func answersHadMajority(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range answered(h) {
		slots, seen := scenarios.Span{First: op.Slot, Last: op.First().Slot}, map[string]bool{}
		for slot := slots.First; slot <= slots.Last; slot++ {
			alive, _ := s.Living(slot, node)
			for _, id := range alive {
				seen[id] = true
			}
		}
		if len(seen) <= len(s.Servers)/2 {
			return check.Breach("majority", "node %s answered %s, although no majority was up in %s.", op.Server, op, slots.Slots())
		}
	}
	return nil
}

func positionsFollowTime(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	byReturn := answered(h)
	slices.SortStableFunc(byReturn, func(a, b *scenarios.Operation) int { return cmp.Compare(a.First().At, b.First().At) })
	var furthest *scenarios.Operation
	for _, op := range answered(h) {
		for ; len(byReturn) > 0 && byReturn[0].First().At < op.Call; byReturn = byReturn[1:] {
			if furthest == nil || byReturn[0].First().Seq > furthest.First().Seq {
				furthest = byReturn[0]
			}
		}
		if furthest != nil && op.First().Seq <= furthest.First().Seq {
			return check.Breach("position", "%s got position %d, after %s had got position %d.", op, op.First().Seq, furthest, furthest.First().Seq)
		}
	}
	return nil
}

func onlyDepositsShare(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	firstAt := map[int64]*scenarios.Operation{}
	for _, op := range answered(h) {
		other := firstAt[op.First().Seq]
		if other != nil && (op.Op != ledger.Deposit || other.Op != ledger.Deposit) && op.First().Flaw == "" {
			return check.Breach("position", "%s and %s both got position %d, but only deposits may be merged.", other, op, op.First().Seq)
		}
		firstAt[op.First().Seq] = cmp.Or(other, op)
	}
	return nil
}
