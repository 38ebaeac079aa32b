package steps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// world is the state of one case while godog walks its steps. A step shows a part of the decision, and makes none.
type world struct {
	// current is nil for a scenario that is not to be judged.
	current *Case
	pickle  *godog.Scenario
	// judge gives the trial, and finish takes the result.
	judge  func(context.Context) *trial.Trial
	finish func(scenarios.Result)
	// trial is nil until a step needs it. isUnfit says that it was known before, and that the case cannot be played.
	trial   *trial.Trial
	isUnfit bool

	began  time.Time
	result scenarios.Result
	// next is the index of the step that godog runs, or -1 for a nested one.
	next int
	// foreign holds the findings of the steps that a course has defined through godog.
	foreign []scenarios.Finding
}

// failure is the error of a step or a scenario that did not pass.
type failure []scenarios.Finding

// Error keeps what a server has said on its line.
func (f failure) Error() string {
	var lines []string
	for _, finding := range f {
		lines = append(lines, textfile.Printable(fmt.Sprintf("[%s] %s", finding.Rule, finding.Message)))
		for line := range strings.Lines(finding.Detail) {
			if strings.TrimSpace(line) != "" {
				lines = append(lines, textfile.Printable(strings.TrimRight(line, "\n")))
			}
		}
		if finding.Hint != "" {
			lines = append(lines, textfile.Printable("hint: "+finding.Hint))
		}
	}
	return strings.Join(lines, "\n")
}

func (w *world) begin(c *Case, pickle *godog.Scenario, session *trial.Session, request trial.Request) {
	w.current = c
	w.pickle = pickle
	w.began = time.Now()
	w.result = c.blank()
	request.Assignment = c.Assignment
	request.Scenario = c.Scenario
	w.judge = func(ctx context.Context) *trial.Trial { return session.Play(ctx, request) }
}

func (w *world) play(ctx context.Context) *trial.Trial {
	if w.trial == nil {
		w.trial = w.judge(ctx)
	}
	return w.trial
}

func (w *world) bind(sc *godog.ScenarioContext) {
	sc.StepContext().Before(func(ctx context.Context, step *godog.Step) (context.Context, error) {
		if w.current != nil {
			w.next = slices.Index(w.pickle.Steps, step)
		}
		return ctx, nil
	})
	for _, s := range sentences() {
		sc.Step(s.expression, w.runStep)
	}
	sc.StepContext().After(w.noteOwnStep)
	sc.After(w.end)
}

func (w *world) runStep(ctx context.Context) error {
	if w.current == nil || w.next < 0 {
		return errors.New("a sentence of Boneyard's cannot be a nested step, since a scenario is read before it runs")
	}
	s := w.current.steps[w.next]
	if w.isUnfit {
		return failure{*w.trial.Stop}
	}
	// This only notes that godog has come so far.
	w.result.Steps[w.next].Verdict = scenarios.Pass
	if !s.sentence.judges {
		return nil
	}
	finding := s.findingIn(w.play(ctx))
	if finding == nil {
		return nil
	}
	switch {
	case finding.Verdict != scenarios.NotApplicable:
		return failure{*finding}
	case w.trial.Stop != nil:
		return godog.ErrSkip
	}
	return nil
}

// noteOwnStep records how a step went that a course has defined through godog.
func (w *world) noteOwnStep(ctx context.Context, step *godog.Step, status godog.StepResultStatus, err error) (context.Context, error) {
	if w.current == nil || w.isUnfit {
		return ctx, nil
	}
	place := slices.Index(w.pickle.Steps, step)
	hasEnded := w.foreign != nil || w.trial != nil && w.trial.Stop != nil
	switch {
	case place < 0 || !w.current.steps[place].isForeign || hasEnded || status == godog.StepSkipped:
	case status == godog.StepPassed:
		w.result.Steps[place].Verdict = scenarios.Pass
	case status == godog.StepFailed:
		w.result.Steps[place].Verdict = scenarios.Fail
		w.foreign = append(w.foreign, scenarios.Failf(check.Expected, "%v", err))
	default:
		_, _, unknown := match(sentences(), step.Text)
		w.result.Steps[place].Verdict = scenarios.Error
		w.foreign = append(w.foreign, scenarios.Errorf("scenario", "This step is %s: %s", status, strings.Join(strings.Fields(unknown.Error()), " ")))
	}
	return ctx, nil
}

// findingIn is nil if all that the step says has held.
func (s step) findingIn(t *trial.Trial) (unseen *scenarios.Finding) {
	if t.Stop != nil {
		return t.Stop
	}
	if s.sentence.judgesRules && len(t.Breaches) > 0 {
		return &t.Breaches[0]
	}
	for _, finding := range t.Expectations[s.firstExpectation:][:len(s.expects)] {
		if finding != nil && finding.Verdict != scenarios.NotApplicable {
			return finding
		}
		unseen = cmp.Or(unseen, finding)
	}
	return unseen
}

// end fails the scenario for what no step has: a broken rule, or a step that did not run.
func (w *world) end(ctx context.Context, _ *godog.Scenario, err error) (context.Context, error) {
	if w.current == nil {
		return ctx, nil
	}
	skipped := slices.ContainsFunc(w.result.Steps, func(s scenarios.StepResult) bool { return s.Verdict == scenarios.Skipped })
	isExplained := errors.As(err, new(failure)) || w.foreign != nil || w.trial != nil && w.trial.Stop != nil
	switch {
	case isExplained:
	case err != nil || skipped:
		finding := scenarios.Errorf("harness", "Boneyard could not run every step.")
		finding.Detail = fmt.Sprintf("%+v", err)
		w.trial = trial.Unplayed(finding)
	default:
		w.play(ctx)
	}
	if w.trial != nil {
		w.trial.Fill(&w.result)
		w.current.markSteps(w.trial, w.result.Steps)
		w.result.Notes = append(w.result.Notes, w.current.faultNotes(w.trial)...)
	}
	if w.foreign != nil {
		trial.Amend(&w.result, w.foreign...)
	}
	w.result.Seconds = time.Since(w.began).Seconds()
	w.current = nil
	w.finish(w.result)
	if err == nil && w.result.Verdict != scenarios.Pass && w.result.Verdict != scenarios.NotApplicable {
		return ctx, failure(w.result.Findings)
	}
	return ctx, nil
}

// faultNotes tell a scenario's author what its faults came to.
func (c *Case) faultNotes(t *trial.Trial) (notes []string) {
	for _, s := range c.steps {
		if s.fault == nil || c.BuiltIn {
			continue
		}
		remark := t.RemarkOn(*s.fault)
		if remark != "" {
			notes = append(notes, fmt.Sprintf("%s:%d: %q %s", c.File, s.Line, s.Text, remark))
		}
	}
	return notes
}
