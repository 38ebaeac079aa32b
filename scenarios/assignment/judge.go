package assignment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Evidence is what a run has shown.
type Evidence struct {
	// History is nil if nothing was run.
	History *scenarios.History
	// Halt says why the run ended early or never began. Its expectations then cannot be judged.
	Halt *scenarios.Finding
	// Breaches lists the assignment's rules that were broken, or that could not be judged.
	Breaches []scenarios.Finding
	// Verify judges one expectation, and returns nil if it holds. It is NotApplicable if such a
	// run cannot show it.
	Verify func(scenarios.Expectation) *scenarios.Finding

	// circumstance says which run of a sweep this is.
	circumstance string
}

// Trial is a scenario that has been played.
type Trial struct {
	Evidence
	assignment *Assignment
	scenario   *scenarios.Scenario
}

// Play runs a scenario against a submission, which must supply the role that the scenario grades.
func (a *Assignment) Play(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) *Trial {
	return a.play(ctx, s, submission, options, a.subjects(s))
}

func (a *Assignment) subjects(s *scenarios.Scenario) []string {
	if a.Subject == nil {
		return a.RoleNames()
	}
	return []string{a.Subject(s)}
}

func (a *Assignment) staged(s *scenarios.Scenario) *scenarios.Scenario {
	if a.Stage == nil {
		return s
	}
	return a.Stage(s)
}

func (a *Assignment) play(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options, subjects []string) *Trial {
	t := &Trial{assignment: a, scenario: s}
	var halt scenarios.Finding
	switch {
	case submission.Assignment != "" && submission.Assignment != a.Name:
		halt = scenarios.Failf("start", "The submission is for %s, and this scenario for %s.", submission.Assignment, a.Name)
	case !slices.ContainsFunc(subjects, submission.Supplies):
		halt = scenarios.Failf("start", "The submission has no command for the role %s.", textfile.List(subjects, "or"))
	case submission.Console != nil && a.Console == nil:
		halt = scenarios.Errorf("scenario", "%s has no console mode.", a.Title)
	case submission.Console != nil:
		t.Evidence = a.Console(ctx, s, submission, options)
		return t
	default:
		t.Evidence = a.sweep(a.staged(s), func(s *scenarios.Scenario) (*scenarios.History, *scenarios.Finding) {
			return runner.Run(ctx, s, submission, a.NewDriver(s), options)
		})
		return t
	}
	t.Halt = &halt
	return t
}

// Simulate plays a scenario in a simulation, and returns its findings and what was observed.
func (a *Assignment) Simulate(s *scenarios.Scenario, simulator scenarios.Simulator, seed uint64) scenarios.Result {
	t := &Trial{assignment: a, scenario: s}
	enforced := *a.staged(s)
	enforced.Unenforced = false
	t.Evidence = a.sweep(&enforced, func(s *scenarios.Scenario) (*scenarios.History, *scenarios.Finding) {
		return runner.Simulate(s, simulator, seed, a.NewDriver(s))
	})
	result := scenarios.Result{Name: s.Name, MaxScore: 1, Findings: t.Unmet(s.Expect)}
	t.Conclude(&result)
	return result
}

// sweep runs a scenario once, or for each count of its sweep until something is wrong.
func (a *Assignment) sweep(s *scenarios.Scenario, run func(*scenarios.Scenario) (*scenarios.History, *scenarios.Finding)) Evidence {
	at := slices.IndexFunc(s.Faults, func(f scenarios.Fault) bool { return f.Count == scenarios.EveryCount })
	for count := 0; ; count++ {
		one := *s
		if one.Faults = slices.Clone(s.Faults); at >= 0 {
			one.Faults[at].Count = count
		}
		history, halt := run(&one)
		evidence := a.examine(&one, history)
		if evidence.Halt = halt; at < 0 {
			return evidence
		}
		if halt != nil || evidence.Breaches != nil || evidence.Unmet(s.Expect) != nil {
			fate := map[scenarios.FaultKind]string{scenarios.Freeze: "froze", scenarios.Crash: "crashed"}[s.Faults[at].Kind]
			evidence.circumstance = fmt.Sprintf(" (Server %s %s after %s.)", s.Faults[at].From[0], fate, textfile.Count(count, "message"))
			return evidence
		}
		if !history.Fired || count == scenarios.MaxSweep {
			return evidence
		}
	}
}

func (a *Assignment) examine(s *scenarios.Scenario, h *scenarios.History) Evidence {
	evidence := Evidence{History: h, Breaches: check.All(a.Rules, s, h)}
	evidence.Verify = func(e scenarios.Expectation) *scenarios.Finding {
		switch e.Kind {
		case scenarios.Sees:
			return check.Sees(h, e, a.Results)
		case scenarios.Custom:
			return e.Check(s, h)
		case scenarios.Answered:
			return check.Answered(s, h, e)
		case scenarios.Unanswered:
			return check.Unanswered(s, h, e)
		}
		return a.Kinds[e.Kind].Verify(s, h, e)
	}
	return evidence
}

// Unmet lists the findings of those expectations that can be judged and do not hold.
func (e Evidence) Unmet(expectations []scenarios.Expectation) (findings []scenarios.Finding) {
	for i := 0; i < len(expectations) && e.Halt == nil; i++ {
		if finding := e.Verify(expectations[i]); finding != nil && finding.Verdict != scenarios.NotApplicable {
			findings = append(findings, *finding)
		}
	}
	return findings
}

// Conclude completes a result whose findings are the failed expectations. Broken rules go first,
// as they are the likelier cause.
func (t *Trial) Conclude(result *scenarios.Result) {
	a, findings := t.assignment, slices.Clone(t.Breaches)
	if t.Halt != nil {
		findings = append(findings, *t.Halt)
	}
	result.Findings = append(findings, result.Findings...)
	for i := range result.Findings {
		finding := &result.Findings[i]
		finding.Message += t.circumstance
		finding.Hint = cmp.Or(finding.Hint, a.Hints[finding.Rule])
	}
	if t.History != nil {
		result.Run = &scenarios.Run{Servers: t.scenario.Servers, Schedule: t.scenario.Schedule, Columns: a.Results, History: t.History}
		if a.Leaders != nil {
			result.Run.Leaders = a.Leaders(t.History)
		}
	}
	result.Conclude()
}

// Judge plays a scenario and checks the rules and all its expectations. It is worth one point. It
// grades nobody, so it is enough that the submission supplies any role that runs.
func (a *Assignment) Judge(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) scenarios.Result {
	began := time.Now()
	running := slices.DeleteFunc(a.RoleNames(), func(role string) bool { return a.staged(s).Group(role) == nil })
	trial := a.play(ctx, s, submission, options, running)
	result := scenarios.Result{Name: s.Name, MaxScore: 1, Findings: trial.Unmet(s.Expect)}
	trial.Conclude(&result)
	result.KeepTraffic(1)
	result.Seconds = time.Since(began).Seconds()
	return result
}
