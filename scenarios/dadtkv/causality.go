package dadtkv

import (
	"cmp"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
)

func commitsHadChains(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		if !commits(op) || len(keysOf(op)) == 0 {
			continue
		}
		need := chain.Majority(s, tm, op.Call)
		need.RoundTrip = true
		if finding := need.Answers(s, op); finding != nil {
			return finding
		}
	}
	return nil
}

// epochsHadChains holds if a majority can have accepted each epoch after its last request was made.
func epochsHadChains(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	requested := map[string]time.Duration{}
	for _, op := range h.Operations {
		var latest time.Duration
		for _, l := range leasesIn(op) {
			if op.Op == leaseOp {
				requested[l.name()] = cmp.Or(requested[l.name()], op.Call)
			}
			latest = max(latest, requested[l.name()])
		}
		if op.Op != epochOp {
			continue
		}
		if finding := chain.Majority(s, lm, latest).Check(s, op.Past, "%s was sent", op); finding != nil {
			return finding
		}
	}
	return nil
}
