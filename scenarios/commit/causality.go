package commit

import (
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
)

// commitHadChains holds if every participant's vote can have reached those who commit.
func commitHadChains(s *scenarios.Scenario, _ *scenarios.History, t *story) *scenarios.Finding {
	need := chain.Need{Group: s.Group(node), Count: len(s.Servers), Since: t.op.Call}
	for _, e := range t.decisions() {
		if e.Fields[stateField] != commit {
			continue
		}
		if finding := need.Check(s, e.Past, "%s committed %s", e.Server, t.op); finding != nil {
			return blaming(&e, finding)
		}
	}
	return nil
}
