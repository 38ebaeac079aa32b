package chimera

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// rivals yields the pairs of deposits at different nodes that were open at the same time, both ways round.
func rivals(h *scenarios.History) func(yield func(a, b *scenarios.Operation) bool) {
	deposits := slices.DeleteFunc(answered(h), func(op *scenarios.Operation) bool { return op.Op != ledger.Deposit })
	return func(yield func(a, b *scenarios.Operation) bool) {
		for i, a := range deposits {
			for _, b := range deposits[i+1:] {
				if b.Call > a.First().At {
					break
				}
				if a.Server != b.Server && (!yield(a, b) || !yield(b, a)) {
					return
				}
			}
		}
	}
}

// verifyMerged goes by what the positions show. Whether two rounds meet depends on the order in
// which a proposer asks, which is free. But if a deposit has an earlier position than one that was
// answered slots before it, then the other's node heard of it, and finished it without merging.
func verifyMerged(_ *scenarios.Scenario, h *scenarios.History, _ scenarios.Expectation) *scenarios.Finding {
	finding := check.Breach(check.Expected, "no deposits were merged into one position.")
	missed := false
	for stuck, other := range rivals(h) {
		switch first, second := stuck.First(), other.First(); {
		case first.Seq == second.Seq:
			return nil
		case missed:
		case first.Seq < second.Seq && second.Slot < first.Slot:
			missed = true
			finding = check.Breach(check.Expected, "no deposits were merged into one position, although node %s had to finish %s before %s.", other.Server, stuck, other)
		default:
			finding = &scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: check.Expected, Message: "Nothing shows that the proposers learned of each other's deposits, so no merge was required."}
		}
	}
	finding.Hint = "When the proposer of a deposit learns of another deposit, it must wait for the nodes that are not down. It merges the two " +
		"deposits if the promises then prove that no value was chosen."
	return finding
}

func undueMerge(s *scenarios.Scenario, _ *scenarios.History, _ int) string {
	if len(s.Faults) == 0 {
		return "without a fault that stops one round halfway, the proposers may never learn of each other's deposits"
	}
	return ""
}
