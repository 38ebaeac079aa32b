// Package verdict is the one place that says whose doing a failure is. It has no clock, no file and no goroutine, and
// it reads no sentence. So the same evidence always gives the same decision.
package verdict

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// needed runs must fail before a suspect failure counts, or be disturbed before the machine is blamed. So there are three at most.
const needed = 2

// Experiment is something to run. The zero value is a plain first run.
type Experiment struct {
	// Careful has more time for everything.
	Careful bool
	// Alone waits until none of the submission's other runs is under way.
	Alone bool
	// Control is the smallest right program of the submission's toolchain, in place of the submission.
	Control bool
	// Once is never repeated. It is for a simulation, and for a search that confirms its finds itself.
	Once bool
}

// Attempt is an experiment that was made.
type Attempt struct {
	Experiment Experiment
	Run        evidence.Run
	// Findings are what the checks made of the run. Only their verdicts and rules count here.
	Findings []scenarios.Finding
}

// Outcome is the end of a scenario or a build.
type Outcome struct {
	Verdict scenarios.Verdict
	// Cause is nil if it passed or does not apply.
	Cause *scenarios.Cause
	// Shown is the place of the attempt that a report should show.
	Shown int
	// Runs leaves out the control, and Failed counts those that did not pass.
	Runs, Failed int
}

// Decision has one of its two parts.
type Decision struct {
	Next    *Experiment
	Outcome *Outcome
}

// tally sorts the attempts so far.
type tally struct {
	runs, failed, disturbances int
	// last is the place of the latest run, and suspects has those of the runs that count against the submission.
	last     int
	suspects []int
	control  *Attempt
	next     Experiment
}

func count(attempts []Attempt) (t tally) {
	for place, a := range attempts {
		if a.Experiment.Control {
			t.control = &a
			continue
		}
		r := a.read()
		t.runs++
		t.last = place
		if r.weight > notApplicable {
			t.failed++
		}
		switch r.weight {
		case suspect:
			t.suspects = append(t.suspects, place)
			// More time will not mend a pattern.
			t.next.Careful = t.next.Careful || r.cause.Rule != RuleOutput
		case disturbed:
			t.disturbances++
			t.next.Careful = t.next.Careful || r.cause.Kind == KindLag
			t.next.Alone = t.next.Alone || a.Run.Halt.Is(evidence.Crowded) || a.Run.Machine.LowDescriptors
		}
	}
	return t
}

// Decide reads all attempts at one scenario or build, in their order. There is at least one.
func Decide(attempts []Attempt) Decision {
	t := count(attempts)
	last := attempts[t.last]
	r := last.read()
	switch {
	case r.weight != suspect && r.weight != disturbed, t.disturbances == needed:
		return t.conclude(r, t.last)
	case len(t.suspects) < needed && !last.Experiment.Once:
		return Decision{Next: &t.next}
	}
	signed := slices.IndexFunc(t.suspects, func(place int) bool { return attempts[place].Run.Sign != nil })
	switch {
	case !last.Run.Halt.IsOfProcess():
		// The servers ran, so neither a toolchain nor a line of theirs explains it.
	case signed >= 0:
		place := t.suspects[signed]
		return t.conclude(ruling{void, unknown, ruleMachine}.read(KindSign, string(attempts[place].Run.Sign.Kind)), place)
	case last.Experiment.Once:
	case t.control == nil:
		return Decision{Next: &Experiment{Control: true}}
	case t.control.Run.Halt != nil:
		return t.conclude(ruling{void, machine, ruleMachine}.read(KindControl, ""), t.last)
	case last.Run.Halt.Is(evidence.BuildFailed):
		// The second may only have tripped over what the first left behind.
		return t.conclude(r, t.suspects[0])
	}
	return t.conclude(r, t.last)
}

func (t tally) conclude(r reading, shown int) Decision {
	outcome := &Outcome{Verdict: scenarios.Error, Cause: &r.cause, Shown: shown, Runs: t.runs, Failed: t.failed}
	switch {
	case r.weight == passed:
		outcome.Verdict, outcome.Cause = scenarios.Pass, nil
	case r.weight == notApplicable:
		outcome.Verdict, outcome.Cause = scenarios.NotApplicable, nil
	case r.weight == undecided:
		outcome.Verdict = scenarios.Inconclusive
	case r.cause.Party == student:
		outcome.Verdict = scenarios.Fail
	}
	return Decision{Outcome: outcome}
}

// Conclude completes a result whose findings need no experiment, such as a mistake in a feature or a refused archive.
func Conclude(result *scenarios.Result) {
	result.Conclude()
	deciding := slices.DeleteFunc(slices.Clone(result.Findings), func(f scenarios.Finding) bool { return f.Verdict != result.Verdict })
	result.Cause = Decide([]Attempt{{Experiment: Experiment{Once: true}, Findings: deciding}}).Outcome.Cause
}

// Outweighs says whether one run of a sweep speaks for the whole sweep rather than an earlier one. A failure
// stands even if other counts could not be judged.
func Outweighs(later, earlier Outcome) bool {
	order := []scenarios.Verdict{scenarios.NotApplicable, scenarios.Pass, scenarios.Inconclusive, scenarios.Error, scenarios.Fail}
	return slices.Index(order, later.Verdict) > slices.Index(order, earlier.Verdict)
}
