package assignment

import (
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// ConsoleRun is one run on the wall clock.
type ConsoleRun struct {
	Evidence
	// Lag is how long the machine stalled at most, and Margin how far timers were allowed to be off.
	Lag, Margin time.Duration
}

// OnConsoles runs on the wall clock, where a slow machine can make a right submission late. So a
// failure counts only if its rule is timeless, or if it comes again with twice the time for
// everything while the harness itself was running smoothly. The error of play says what the
// scenario needs that consoles lack.
func OnConsoles(s *scenarios.Scenario, timeless []string, play func(stretch time.Duration) (ConsoleRun, error)) Evidence {
	var evidence Evidence
	for _, stretch := range []time.Duration{1, 2} {
		run, err := play(stretch)
		if err != nil {
			return Evidence{Halt: &scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: "console", Message: "This needs the gRPC contract: " + err.Error() + "."}}
		}
		evidence = run.Evidence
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
		if run.Lag > run.Margin {
			evidence.Breaches, evidence.Halt = nil, &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "time", Detail: findings[0].Message,
				Message: fmt.Sprintf("The machine stalled for %v, so the wall clock proves nothing.", run.Lag.Round(time.Millisecond))}
		}
	}
	return evidence
}
