package chimera

import (
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

func TestAMergeIsDemandedOnlyWhereItWasMissed(t *testing.T) {
	deposit := func(node string, asked, answered int, position int64) *scenarios.Operation {
		return &scenarios.Operation{
			Request: scenarios.Request{Op: ledger.Deposit}, Server: node, Call: time.Duration(asked),
			Answers: []scenarios.Answer{{At: time.Duration(answered), Slot: answered, Seq: position}},
		}
	}
	for name, c := range map[string]struct {
		first, second *scenarios.Operation
		want          scenarios.Verdict
	}{
		"merged":                  {deposit("1", 1, 7, 1), deposit("2", 3, 4, 1), scenarios.Pass},
		"finished the other's":    {deposit("1", 1, 7, 1), deposit("2", 3, 4, 2), scenarios.Fail},
		"never heard of it":       {deposit("1", 1, 7, 2), deposit("2", 3, 4, 1), scenarios.NotApplicable},
		"both waited for the end": {deposit("1", 1, 7, 1), deposit("2", 3, 7, 2), scenarios.NotApplicable},
		"one after the other":     {deposit("1", 1, 2, 1), deposit("2", 3, 4, 2), scenarios.Fail},
	} {
		got := scenarios.Pass
		if finding := verifyMerged(nil, &scenarios.History{Operations: []*scenarios.Operation{c.first, c.second}}, scenarios.Expectation{}); finding != nil {
			got = finding.Verdict
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
