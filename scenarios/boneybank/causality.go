package boneybank

import (
	"cmp"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
)

// answersHadChains needs no round trip, since a request goes to the whole tier. Boney may answer
// from memory, so its chains begin with the first proposal for the slot.
func answersHadChains(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	firstProposed := map[string]time.Duration{}
	ofBanks, ofBoneys := chain.Majority(s, bank, 0), chain.Majority(s, boney, 0)
	for _, op := range h.Operations {
		need := ofBanks
		need.Since = op.Call
		if op.Op == compareAndSwap {
			slot := op.Args[slotField]
			firstProposed[slot] = cmp.Or(firstProposed[slot], op.Call)
			need, need.Since = ofBoneys, firstProposed[slot]
		}
		finding := need.Answers(s, op)
		if finding != nil {
			return finding
		}
	}
	return nil
}
