package assignment

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// Trial is a scenario that has been played.
type Trial struct {
	assignment      *Assignment
	written, played *scenarios.Scenario
	history         *scenarios.History
	// Halt says why the run ended early, if it did. Its expectations then cannot be judged.
	Halt *scenarios.Finding

	checked  sync.Once
	breaches []scenarios.Finding
}

// Play runs a scenario against a submission.
func (a *Assignment) Play(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) *Trial {
	t := &Trial{assignment: a, written: s, played: s, history: &scenarios.History{}}
	if a.NewDriver == nil {
		halt := scenarios.Errorf("scenario", "%s scenarios can be converted and linted, but not run.", a.Title)
		t.Halt = &halt
		return t
	}
	t.played = a.Stage(s)
	t.history, t.Halt = runner.Run(ctx, t.played, submission, a.NewDriver(t.played), options)
	return t
}

// Verify judges one expectation, and returns nil if it holds.
func (t *Trial) Verify(e scenarios.Expectation) *scenarios.Finding {
	switch e.Kind {
	case scenarios.Sees:
		return check.Sees(t.history, e, t.assignment.Results)
	case scenarios.Answered:
		return check.Answered(t.played, t.history, e)
	case scenarios.Unanswered:
		return check.Unanswered(t.played, t.history, e)
	}
	return t.assignment.Kinds[e.Kind].Verify(t.played, t.history, e)
}

// Breaches lists the assignment's rules that the run broke, or that could not be judged.
func (t *Trial) Breaches() []scenarios.Finding {
	t.checked.Do(func() {
		for _, rule := range t.assignment.Rules {
			if finding := rule(t.played, t.history); finding != nil {
				t.breaches = append(t.breaches, *finding)
			}
		}
	})
	return slices.Clone(t.breaches)
}

// Conclude completes a result whose findings are the failed expectations. Broken rules go first,
// as they are the likelier cause.
func (t *Trial) Conclude(result *scenarios.Result) {
	a, findings := t.assignment, t.Breaches()
	if t.Halt != nil {
		findings = append(findings, *t.Halt)
	}
	result.Findings = append(findings, result.Findings...)
	for i := range result.Findings {
		finding := &result.Findings[i]
		finding.Hint = cmp.Or(finding.Hint, a.Hints[finding.Rule])
	}
	result.Run = &scenarios.Run{Servers: t.written.Servers, Schedule: t.written.Schedule, Columns: a.Results, History: t.history}
	if a.Leaders != nil {
		result.Run.Leaders = a.Leaders(t.history)
	}
	result.Conclude()
}

// Judge plays a scenario and checks the rules and all its expectations. It is worth one point.
func (a *Assignment) Judge(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) scenarios.Result {
	began := time.Now()
	result := scenarios.Result{Name: s.Name, MaxScore: 1}
	trial := a.Play(ctx, s, submission, options)
	for _, e := range s.Expect {
		if trial.Halt != nil {
			break
		}
		if finding := trial.Verify(e); finding != nil {
			result.Findings = append(result.Findings, *finding)
		}
	}
	trial.Conclude(&result)
	result.Seconds = time.Since(began).Seconds()
	return result
}
