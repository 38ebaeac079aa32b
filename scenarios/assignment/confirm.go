package assignment

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// runAndConfirm lets a broken safety rule stand, since the history proves it. A run whose failures
// could all come from a slow machine is replaced by a careful one.
func (a *Assignment) runAndConfirm(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) Evidence {
	run := func() Evidence {
		history, halt := runner.Run(ctx, s, submission, a.NewDriver(s), options)
		return a.examine(s, history, halt)
	}
	first := run()
	if first.Halt != nil && first.Halt.Rule == timing.Killed && first.Breaches == nil {
		first = run()
	}
	findings := first.findings(s)
	doubtful := slices.IndexFunc(findings, timing.Explains)
	stands := func(f scenarios.Finding) bool { return !timing.Explains(f) && f.Verdict != scenarios.Inconclusive }
	untried := len(first.History.Processes) == 0
	if doubtful < 0 || slices.ContainsFunc(findings, stands) || untried || options.Hasty || options.Careful {
		return first
	}
	options.Careful = true
	second := run()
	second.doubted = &findings[doubtful]
	if second.findings(s) == nil {
		submission.SlowDown()
	}
	return second
}

func secondRunNote(first scenarios.Finding, verdict scenarios.Verdict) string {
	if verdict == scenarios.Fail {
		return "This verdict took a second run, slower and more careful, which failed too."
	}
	return fmt.Sprintf("This verdict took a second run, slower and more careful. The first does not count, as slowness could explain it: [%s] %s", first.Rule, first.Message)
}

// sweep runs a scenario once, or for each count of its sweep until something is wrong.
func sweep(s *scenarios.Scenario, run func(*scenarios.Scenario) Evidence) Evidence {
	at := slices.IndexFunc(s.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
	if at < 0 {
		return run(s)
	}
	var doubted *scenarios.Finding
	for count := s.Faults[at].Trigger.FirstCount(); ; count++ {
		one := *s
		one.Faults = slices.Clone(s.Faults)
		one.Faults[at].Count = count
		evidence := run(&one)
		if evidence.findings(s) != nil {
			evidence.circumstance = describeStop(one.Faults[at])
			return evidence
		}
		doubted = cmp.Or(doubted, evidence.doubted)
		if !evidence.History.Fired || count == scenarios.MaxSweep {
			evidence.doubted = doubted
			return evidence
		}
	}
}

func describeStop(f scenarios.Fault) string {
	fate := map[scenarios.FaultKind]string{scenarios.Freeze: "froze", scenarios.Crash: "crashed"}[f.Kind]
	if f.Trigger != scenarios.BeforeNext {
		fate += " at once"
	}
	return fmt.Sprintf(" (Server %s %s after %s.)", f.From[0], fate, textfile.Count(f.Count, string(cmp.Or(f.Trigger, scenarios.AfterMessage))))
}
