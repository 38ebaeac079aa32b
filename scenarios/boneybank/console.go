package boneybank

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// timeless rules hold or fail however slow the machine is.
var timeless = []string{"start", "limit", "contract", "linearizable", "equal-answers"}

// playOnConsoles runs on the wall clock, where a slow machine can make a right submission late. So
// a failure that rests on timing counts only if it comes again with twice the time for everything,
// and the harness itself was running smoothly.
func playOnConsoles(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	var evidence assignment.Evidence
	for _, stretch := range []time.Duration{1, 2} {
		plan, err := planConsoles(s, submission.Console, stretch)
		if err != nil {
			return assignment.Evidence{Halt: &scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: "console", Message: "This needs the gRPC contract: " + err.Error() + "."}}
		}
		transcript, halt := runner.RunConsole(ctx, plan.forRunner(), submission, options)
		evidence = plan.judge(transcript, halt)
		findings := append(evidence.Unmet(s.Expect), evidence.Breaches...)
		if evidence.Halt != nil {
			findings = append(findings, *evidence.Halt)
		}
		certain := func(f scenarios.Finding) bool {
			return f.Verdict != scenarios.Fail || slices.Contains(timeless, f.Rule)
		}
		if len(findings) == 0 || slices.ContainsFunc(findings, certain) {
			return evidence
		}
		if transcript.Lag > plan.margin() {
			evidence.Breaches, evidence.Halt = nil, &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "time", Detail: findings[0].Message,
				Message: fmt.Sprintf("The machine stalled for %v, so the wall clock proves nothing.", transcript.Lag.Round(time.Millisecond))}
		}
	}
	return evidence
}
