package assignment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// sweeper runs a scenario for each count of its sweep, and gives the evidence of the lowest that went wrong.
type sweeper struct {
	scenario *scenarios.Scenario
	run      func(context.Context, *scenarios.Scenario) Evidence
	// progress may be nil. Its total is 0 while that is not known.
	progress func(done, total int)
	// at is the place of the fault.
	at int
}

// sweep runs a scenario without a sweep once.
func sweep(ctx context.Context, s *scenarios.Scenario, options runner.Options, run func(context.Context, *scenarios.Scenario) Evidence) Evidence {
	w := sweeper{scenario: s, run: run, progress: options.Swept}
	w.at = slices.IndexFunc(s.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
	switch {
	case w.at < 0:
		return run(ctx, s)
	case options.Turns.Overlaps():
		return w.sideBySide(ctx)
	}
	return w.inTurn(ctx)
}

func (w sweeper) firstCount() int {
	return w.scenario.Faults[w.at].Trigger.FirstCount()
}

func (w sweeper) runWith(ctx context.Context, count int) Evidence {
	one := *w.scenario
	one.Faults = slices.Clone(one.Faults)
	one.Faults[w.at].Count, one.Faults[w.at].Swept = count, true
	evidence := w.run(ctx, &one)
	if evidence.History.Fired && w.wentWrong(evidence) {
		evidence.circumstance = describeStop(one.Faults[w.at])
	}
	return evidence
}

func (w sweeper) wentWrong(e Evidence) bool {
	return e.findings(w.scenario) != nil
}

func (w sweeper) report(done, total int) {
	if w.progress != nil {
		w.progress(done, total)
	}
}

// inTurn goes on until the server sends fewer messages than the count.
func (w sweeper) inTurn(ctx context.Context) Evidence {
	var doubted *scenarios.Finding
	for count := w.firstCount(); ; count++ {
		evidence := w.runWith(ctx, count)
		if w.wentWrong(evidence) {
			return evidence
		}
		doubted = cmp.Or(doubted, evidence.doubted)
		if !evidence.History.Fired || count == scenarios.MaxSweep {
			evidence.doubted = doubted
			return evidence
		}
		w.report(count-w.firstCount()+1, 0)
	}
}

// sideBySide first runs the highest count, which shows how many others there are.
func (w sweeper) sideBySide(ctx context.Context) Evidence {
	whole := w.runWith(ctx, scenarios.MaxSweep)
	if w.wentWrong(whole) {
		return whole
	}
	var errands []*errand
	var done atomic.Int64
	total := min(whole.History.Counted, scenarios.MaxSweep-w.firstCount())
	w.report(1, total+1)
	for i := range total {
		e := newErrand(ctx, func(ctx context.Context) Evidence {
			defer func() { w.report(int(done.Add(1))+1, total+1) }()
			return w.runWith(ctx, w.firstCount()+i)
		})
		defer e.dismiss()
		e.start()
		errands = append(errands, e)
	}
	for _, e := range errands {
		evidence := e.result()
		if w.wentWrong(evidence) {
			return evidence
		}
		whole.doubted = cmp.Or(whole.doubted, evidence.doubted)
	}
	return whole
}

func describeStop(f scenarios.Fault) string {
	fate := map[scenarios.FaultKind]string{scenarios.Freeze: "froze", scenarios.Crash: "crashed"}[f.Kind]
	if f.Trigger != scenarios.BeforeNext {
		fate += " at once"
	}
	return fmt.Sprintf(" (Server %s %s after %s.)", f.From[0], fate, textfile.Count(f.Count, string(cmp.Or(f.Trigger, scenarios.AfterMessage))))
}
