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
	for _, op := range h.Operations {
		role, since := bank, op.Call
		if slot := op.Args[slotField]; op.Op == compareAndSwap {
			firstProposed[slot] = cmp.Or(firstProposed[slot], op.Call)
			role, since = boney, firstProposed[slot]
		}
		if finding := chain.Majority(s, role, since).Answers(s, op); finding != nil {
			return finding
		}
	}
	return nil
}
