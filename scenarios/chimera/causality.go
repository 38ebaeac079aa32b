package chimera

import (
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
)

func answersHadChains(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		need := chain.Majority(s, node, op.Call)
		need.RoundTrip = true
		if finding := need.Answers(s, op); finding != nil {
			return finding
		}
	}
	return nil
}
