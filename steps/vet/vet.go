// Package vet says whether an assignment and its scenarios can tell right work from wrong.
package vet

import (
	"cmp"
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// Played is a scenario with the result of staff's solution.
type Played struct {
	Scenario *scenarios.Scenario
	Result   scenarios.Result
}

// Review is what the solution's runs and the fakes have shown.
type Review struct {
	// Scores begins with the solution's.
	Scores []Score
	// Faults is by kind, Hooks by name, and Operations by name too.
	Faults     map[string]*Firing
	Hooks      map[string]int
	Operations map[string]*Endings
	// Alike names the scenarios that give every fake the solution's verdict.
	Alike []string
}

// Score is in the scenarios' points. The Flaw is "" for the solution.
type Score struct {
	Flaw        string
	Points, Max float64
	// Failed counts the scenarios.
	Failed int
}

// Firing counts how often a kind of fault stands in the scenarios, and how often it had no effect.
type Firing struct {
	Planned, Unfired int
}

// Endings is how the clients' operations of one kind have ended.
type Endings struct {
	Asked int
	// Results counts them by their answers, in words. Refused counts those whose ok was false.
	Results map[string]int
	Refused int
	// Hung counts those that were answered only after a client had given up an attempt.
	Hung int
}

// Of also runs the fakes.
func Of(a *assignment.Assignment, all []Played) *Review {
	r := &Review{Faults: map[string]*Firing{}, Hooks: map[string]int{}, Operations: map[string]*Endings{}}
	shown := map[string][]string{}
	for _, p := range all {
		r.countFaults(p)
		if p.Result.Run != nil {
			r.countCalls(p.Result.Run.History, shown)
		}
	}
	fakes := []assignment.Fake{trial.Idle}
	if a.Contract != nil && a.Contract.Fakes != nil {
		fakes = append(fakes, a.Contract.Fakes(shown)...)
		for _, name := range a.Contract.Hooks {
			r.Hooks[name] += 0
		}
	}
	r.Scores = make([]Score, 1+len(fakes))
	for _, p := range all {
		r.Scores[0].add(p, p.Result.Verdict)
		tellsApart := false
		for i, fake := range fakes {
			verdict := trial.Simulate(a, p.Scenario, fake.Simulator, 0).Verdict
			r.Scores[1+i].Flaw = fake.Flaw
			r.Scores[1+i].add(p, verdict)
			tellsApart = tellsApart || verdict != p.Result.Verdict
		}
		if !tellsApart {
			r.Alike = append(r.Alike, p.Result.Name)
		}
	}
	return r
}

func (s *Score) add(p Played, verdict scenarios.Verdict) {
	s.Max += p.Result.MaxScore
	switch verdict {
	case scenarios.Pass:
		s.Points += p.Result.MaxScore
	case scenarios.Fail:
		s.Failed++
	default:
	}
}

func (r *Review) countFaults(p Played) {
	firing := func(kind scenarios.FaultKind) *Firing {
		r.Faults[string(kind)] = cmp.Or(r.Faults[string(kind)], &Firing{})
		return r.Faults[string(kind)]
	}
	if p.Result.Verdict != scenarios.Pass {
		return
	}
	for _, f := range p.Scenario.Faults {
		firing(f.Kind).Planned++
	}
	for _, kind := range p.Result.Unfired {
		firing(kind).Unfired++
	}
	for _, span := range p.Scenario.Schedule.Runs() {
		state := p.Scenario.Schedule.At(span.First)
		for kind, victims := range map[scenarios.FaultKind][]string{scenarios.Freeze: state.Frozen, scenarios.Crash: state.Crashed} {
			if len(victims) > 0 {
				firing(kind).Planned++
			}
		}
	}
	delete(r.Faults, string(scenarios.Settle))
}

// countCalls also notes the results that each kind of operation has shown.
func (r *Review) countCalls(h *scenarios.History, shown map[string][]string) {
	for name, count := range h.Hooks {
		r.Hooks[name] += count
	}
	for _, op := range h.Operations {
		answer := op.First()
		if op.Origin != scenarios.FromClient || answer == nil {
			continue
		}
		endings := cmp.Or(r.Operations[op.Op], &Endings{Results: map[string]int{}})
		r.Operations[op.Op] = endings
		endings.Asked++
		endings.Results[check.Describe(answer.Result)]++
		if answer.Result["ok"] == "false" {
			endings.Refused++
		}
		if op.Timeouts > 0 {
			endings.Hung++
		}
		shown[op.Op] = slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(shown[op.Op], maps.Keys(answer.Result)))))
	}
}
