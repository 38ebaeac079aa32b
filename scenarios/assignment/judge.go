package assignment

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/clues"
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
	// doubted is the first failure that a careful run was made to confirm.
	doubted *scenarios.Finding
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
	if a.Checkpoint == nil || a.Checkpoint.Stage == nil {
		return s
	}
	return a.Checkpoint.Stage(s)
}

func (a *Assignment) play(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options, subjects []string) *Trial {
	t := &Trial{assignment: a, scenario: s}
	var halt scenarios.Finding
	switch {
	case submission.Assignment != "" && submission.Assignment != a.Name:
		halt = scenarios.Failf("start", "The submission is for %s, and this scenario for %s.", submission.Assignment, a.Name)
	case !slices.ContainsFunc(subjects, submission.Supplies):
		halt = scenarios.Failf("start", "The submission has no command for the role %s.", textfile.List(subjects, "or"))
	case submission.Console != nil && a.Console.Play == nil:
		halt = scenarios.Errorf("scenario", "%s has no console mode.", a.Title)
	case submission.Console != nil:
		t.Evidence = a.Console.Play(ctx, s, submission, options)
		return t
	default:
		t.Evidence = sweep(ctx, a.staged(s), options, func(ctx context.Context, s *scenarios.Scenario) Evidence {
			return a.runAndConfirm(ctx, s, submission, options)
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
	t.Evidence = sweep(context.Background(), &enforced, runner.Options{}, func(_ context.Context, s *scenarios.Scenario) Evidence {
		history, halt := runner.Simulate(s, simulator, seed, a.NewDriver(s))
		return a.examine(s, history, halt)
	})
	result := scenarios.Result{Name: s.Name, MaxScore: 1, Findings: t.Unmet(s.Expect)}
	t.Conclude(&result)
	return result
}

func (a *Assignment) examine(s *scenarios.Scenario, h *scenarios.History, halt *scenarios.Finding) Evidence {
	evidence := Evidence{History: h, Halt: halt, Breaches: check.All(a.Rules, s, h)}
	evidence.Verify = func(e scenarios.Expectation) *scenarios.Finding {
		switch e.Kind {
		case scenarios.Sees:
			return unlessRepeated(h, check.Sees(h, e, a.Requests.Results))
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

// unlessRepeated leaves a table unjudged whose author could not know how often an operation took effect.
func unlessRepeated(h *scenarios.History, finding *scenarios.Finding) *scenarios.Finding {
	place := slices.IndexFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Repeats > 0 })
	if finding != nil && place >= 0 {
		finding.Verdict = scenarios.NotApplicable
		finding.Message = "A table was not judged, because " + h.Operations[place].String() + " was sent again after an unknown outcome. The rules were judged."
	}
	return finding
}

// Unmet lists the findings of those expectations that can be judged and do not hold. Those after a
// premise that was not reached cannot be judged.
func (e Evidence) Unmet(expectations []scenarios.Expectation) (findings []scenarios.Finding) {
	for i := 0; i < len(expectations) && e.Halt == nil; i++ {
		switch finding := e.Verify(expectations[i]); {
		case finding == nil:
		case expectations[i].Premise:
			return findings
		case finding.Verdict != scenarios.NotApplicable:
			findings = append(findings, *finding)
		}
	}
	return findings
}

// findings lists all that is wrong with a run.
func (e Evidence) findings(s *scenarios.Scenario) []scenarios.Finding {
	if e.Halt != nil {
		return append(slices.Clone(e.Breaches), *e.Halt)
	}
	return slices.Concat(e.Breaches, e.Unmet(s.Expect))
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
		result.Run = &scenarios.Run{Servers: t.scenario.Servers, Schedule: t.scenario.Schedule, Columns: a.Requests.Results, History: t.History}
		if a.Leaders != nil {
			result.Run.Leaders, result.Run.Leader = a.Leaders(t.History), cmp.Or(a.Words.Leader, "leader")
		}
	}
	result.Conclude()
	if result.Verdict == scenarios.Fail && t.History != nil {
		result.Clues = clues.Find(t.scenario, t.History, result.Findings[0])
	}
	if t.doubted != nil {
		result.SecondRun, result.Notes = true, append(result.Notes, secondRunNote(*t.doubted, result.Verdict))
	}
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
