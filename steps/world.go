package steps

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// world is the state of one case while godog walks its steps.
type world struct {
	// current is nil for a scenario that is not to be judged.
	current    *Case
	pickle     *godog.Scenario
	submission *runner.Submission
	options    runner.Options
	// unfit, if set, is why the case cannot be played.
	unfit  []scenarios.Finding
	finish func(scenarios.Result)

	began  time.Time
	result scenarios.Result
	// next is the index of the step that godog runs, or -1 for a nested one.
	next  int
	trial *assignment.Trial
	// missedPremise is set once the run has turned out to be another story than the steps tell.
	missedPremise *scenarios.Finding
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

func (w *world) begin(c *Case, pickle *godog.Scenario, submission *runner.Submission, options runner.Options) {
	w.current, w.pickle, w.submission, w.options = c, pickle, submission, options
	w.began, w.result = time.Now(), c.blank()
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

func (w *world) play(ctx context.Context) {
	if w.trial == nil {
		w.trial = w.current.Assignment.Play(ctx, w.current.Scenario, w.submission, w.options)
	}
}

func (w *world) runStep(ctx context.Context) error {
	if w.current == nil || w.next < 0 {
		return errors.New("a sentence of Boneyard's cannot be a nested step, since a scenario is read before it runs")
	}
	s, outcome := w.current.steps[w.next], &w.result.Steps[w.next]
	if w.unfit != nil {
		return failure(w.unfit)
	}
	outcome.Verdict = scenarios.Pass
	if !s.sentence.judges {
		return nil
	}
	w.play(ctx)
	finding := w.judge(s)
	if finding == nil {
		return nil
	}
	outcome.Verdict = finding.Verdict
	switch {
	case finding.Verdict != scenarios.NotApplicable:
		return failure{*finding}
	case w.trial.Halt != nil:
		return godog.ErrSkip
	}
	return nil
}

// noteOwnStep records how a step went that a course has defined through godog.
func (w *world) noteOwnStep(ctx context.Context, step *godog.Step, status godog.StepResultStatus, err error) (context.Context, error) {
	if w.current == nil || w.unfit != nil {
		return ctx, nil
	}
	place := slices.Index(w.pickle.Steps, step)
	hasEnded := w.result.Findings != nil || w.trial != nil && w.trial.Halt != nil
	switch {
	case place < 0 || !w.current.steps[place].isForeign || hasEnded || status == godog.StepSkipped:
	case status == godog.StepPassed:
		w.result.Steps[place].Verdict = scenarios.Pass
	case status == godog.StepFailed:
		w.result.Steps[place].Verdict = scenarios.Fail
		w.result.Findings = append(w.result.Findings, scenarios.Failf(check.Expected, "%v", err))
	default:
		_, _, unknown := match(sentences(), step.Text)
		w.result.Steps[place].Verdict = scenarios.Error
		w.result.Findings = append(w.result.Findings, scenarios.Errorf("scenario", "This step is %s: %s", status, strings.Join(strings.Fields(unknown.Error()), " ")))
	}
	return ctx, nil
}

func (w *world) judge(s step) *scenarios.Finding {
	if w.trial.Halt != nil {
		return w.trial.Halt
	}
	if s.sentence.judgesRules && len(w.trial.Breaches) > 0 {
		return &w.trial.Breaches[0]
	}
	var unseen *scenarios.Finding
	for _, expectation := range s.expects {
		if w.missedPremise != nil {
			break
		}
		switch finding := w.trial.Verify(expectation); {
		case finding == nil:
		case expectation.Premise:
			w.missedPremise = &scenarios.Finding{Verdict: scenarios.NotApplicable}
			w.result.Notes = append(w.result.Notes, missedPremiseNote(finding))
		case finding.Verdict == scenarios.NotApplicable:
			unseen = finding
		default:
			w.result.Findings = append(w.result.Findings, *finding)
			return finding
		}
	}
	if w.missedPremise != nil && !s.sentence.judgesRules {
		return w.missedPremise
	}
	if unseen != nil && unseen.Rule == check.Expected {
		w.result.Notes = append(w.result.Notes, unseen.Message)
	}
	return unseen
}

// end fails the scenario for what no step has: a broken rule, or a step that did not run.
func (w *world) end(ctx context.Context, _ *godog.Scenario, err error) (context.Context, error) {
	if w.current == nil {
		return ctx, nil
	}
	skipped := slices.ContainsFunc(w.result.Steps, func(s scenarios.StepResult) bool { return s.Verdict == scenarios.Skipped })
	isExplained := errors.As(err, new(failure)) || w.result.Findings != nil || w.trial != nil && w.trial.Halt != nil
	switch {
	case w.unfit != nil:
		w.result.Findings = w.unfit
	case !isExplained && (err != nil || skipped):
		finding := scenarios.Errorf("harness", "Boneyard could not run every step.")
		finding.Detail = fmt.Sprintf("%+v", err)
		w.result.Findings = []scenarios.Finding{finding}
	case !isExplained:
		w.play(ctx)
	}
	w.result.Conclude()
	if w.trial != nil {
		w.trial.Conclude(&w.result)
	}
	w.result.Seconds = time.Since(w.began).Seconds()
	w.current = nil
	w.finish(w.result)
	if err == nil && w.result.Verdict != scenarios.Pass && w.result.Verdict != scenarios.NotApplicable {
		return ctx, failure(w.result.Findings)
	}
	return ctx, nil
}
