package assignment

import (
	"context"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// runAndConfirm lets a broken safety rule stand, since the history proves it. A run whose failures
// could all come from a slow machine is replaced by a careful one. That begins as soon as the first has stalled.
func (a *Assignment) runAndConfirm(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) Evidence {
	run := func(ctx context.Context, options runner.Options) Evidence {
		history, halt := runner.Run(ctx, s, submission, a.NewDriver(s), options)
		return a.examine(s, history, halt)
	}
	careful, mayRepeat := options, !options.Hasty && !options.Careful
	careful.Careful = true
	second := newErrand(ctx, func(ctx context.Context) Evidence { return run(ctx, careful) })
	defer second.dismiss()
	if mayRepeat && options.Turns.Overlaps() {
		options.Stalled = second.start
	}
	first := run(ctx, options)
	if first.Halt != nil && first.Halt.Rule == timing.Killed && first.Breaches == nil {
		first = run(ctx, options)
	}
	findings := first.findings(s)
	doubtful := slices.IndexFunc(findings, timing.Explains)
	stands := func(f scenarios.Finding) bool { return !timing.Explains(f) && f.Verdict != scenarios.Inconclusive }
	untried := len(first.History.Processes) == 0
	if doubtful < 0 || slices.ContainsFunc(findings, stands) || untried || !mayRepeat {
		return first
	}
	evidence := second.result()
	if len(evidence.History.Processes) == 0 && ctx.Err() == nil {
		// Other scenarios' careful runs have confirmed it.
		return first
	}
	evidence.doubted = &findings[doubtful]
	if evidence.findings(s) == nil {
		submission.SlowDown()
	}
	return evidence
}

func secondRunNote(first scenarios.Finding, verdict scenarios.Verdict) string {
	if verdict == scenarios.Fail {
		return "This verdict took a second run, slower and more careful, which failed too."
	}
	return fmt.Sprintf("This verdict took a second run, slower and more careful. The first does not count, as slowness could explain it: [%s] %s", first.Rule, first.Message)
}
