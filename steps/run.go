package steps

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// waitingJobs scenarios that let real time pass run beside the others. They need memory, but hardly the processor.
const waitingJobs = 6

// Plan says how to run a suite.
type Plan struct {
	Submission *runner.Submission
	Options    runner.Options
	// Unfit holds what Submission.Prepare found. Every scenario then ends with it.
	Unfit []scenarios.Finding
	// Flags go into the command that repeats a scenario. Elsewhere is set if that is for someone
	// to whom the features' folders mean nothing.
	Flags     []string
	Elsewhere bool
	// Jobs is the number of scenarios that run at once, without those that let real time pass.
	Jobs int
	// Started and Finished, if set, follow the progress. They are called one at a time.
	Started  func(name string)
	Finished func(index int, result scenarios.Result)
}

// execution is one run of a suite.
type execution struct {
	plan  Plan
	cases []*Case
	// total counts the scenarios that will share a report.
	total int
	mu    sync.Mutex
	// results has a verdict only where a case has ended.
	results []scenarios.Result
}

// Run returns a result for each case, in order. Verdicts come from the
// hooks, never from godog's exit code, which is 0 for much that is no pass.
func (s *Suite) Run(ctx context.Context, plan Plan) []scenarios.Result {
	return s.run(ctx, plan, len(s.Cases))
}

func (s *Suite) run(ctx context.Context, plan Plan, total int) []scenarios.Result {
	e := &execution{plan: plan, total: total, cases: s.Cases, results: make([]scenarios.Result, len(s.Cases))}
	working, waiting := map[string]int{}, map[string]int{}
	for i, c := range s.Cases {
		switch {
		case c.Scenario == nil:
			e.giveUp(i, authorsErrors(c)...)
		case plan.Unfit != nil:
			e.giveUp(i, plan.Unfit...)
		case len(c.Scenario.Waits) > 0:
			waiting[c.id] = i
		default:
			working[c.id] = i
		}
	}
	var both sync.WaitGroup
	both.Go(func() { s.walk(ctx, e, waiting, max(plan.Jobs, waitingJobs)) })
	s.walk(ctx, e, working, plan.Submission.Overlap(plan.Jobs))
	both.Wait()
	for i, result := range e.results {
		if result.Verdict == "" && errors.Is(ctx.Err(), context.DeadlineExceeded) {
			e.giveUp(i, runner.OutOfTime)
		} else if result.Verdict == "" {
			e.giveUp(i, scenarios.Errorf("harness", "The scenario was never run."))
		}
	}
	return e.results
}

// walk has godog run some of the cases.
func (s *Suite) walk(ctx context.Context, e *execution, runnable map[string]int, jobs int) {
	if len(runnable) == 0 {
		return
	}
	options := &godog.Options{Format: "progress", Output: io.Discard, Strict: true, Concurrency: jobs, DefaultContext: ctx}
	for i, d := range s.documents {
		options.FeatureContents = append(options.FeatureContents, godog.Feature{Name: strconv.Itoa(i), Contents: []byte(d.text)})
	}
	godog.TestSuite{Options: options, ScenarioInitializer: func(sc *godog.ScenarioContext) {
		(&world{execution: e, runnable: runnable}).bind(sc)
	}}.Run()
}

// RunSome is Run for the cases at some places, by which Plan.Finished then knows them.
func (s *Suite) RunSome(ctx context.Context, places []int, plan Plan) {
	some, finished := *s, plan.Finished
	some.Cases = nil
	for _, place := range places {
		some.Cases = append(some.Cases, s.Cases[place])
	}
	plan.Finished = func(i int, result scenarios.Result) { finished(places[i], result) }
	some.run(ctx, plan, len(s.Cases))
}

func authorsErrors(c *Case) (findings []scenarios.Finding) {
	for _, p := range c.Problems {
		if !p.Warning {
			finding := scenarios.Errorf("scenario", "%s:%d: %s", p.File, p.Line, p.Cause)
			finding.Hint = p.Hint
			findings = append(findings, finding)
		}
	}
	return findings
}

func (e *execution) giveUp(i int, findings ...scenarios.Finding) {
	result := e.cases[i].blank()
	result.Findings = findings
	result.Conclude()
	e.finish(i, result)
}

func (e *execution) finish(i int, result scenarios.Result) {
	e.mu.Lock()
	defer e.mu.Unlock()
	result.Repeat = e.plan.Repeat(e.cases[i])
	e.results[i] = result
	if e.plan.Finished != nil {
		e.plan.Finished(i, result)
	}
}

// world is the state of one case while godog walks its steps.
type world struct {
	*execution
	// runnable holds the places of the cases that are to run, by their id.
	runnable map[string]int
	index    int
	current  *Case
	began    time.Time
	result   scenarios.Result
	// next is the index of the step that godog runs next.
	next  int
	trial *assignment.Trial
	// missedPremise is set once the run has turned out to be another story than the steps tell.
	missedPremise *scenarios.Finding
}

var errFailed = errors.New("see the findings")

func (w *world) bind(sc *godog.ScenarioContext) {
	sc.Before(w.begin)
	for _, s := range sentences() {
		sc.Step(s.expression, w.runStep)
	}
	sc.After(w.end)
}

func (w *world) begin(ctx context.Context, pickle *godog.Scenario) (context.Context, error) {
	index, selected := w.runnable[pickle.Id]
	if !selected || ctx.Err() != nil {
		return ctx, godog.ErrSkip
	}
	w.index, w.current, w.began = index, w.cases[index], time.Now()
	w.result = w.current.blank()
	if w.plan.Started != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.plan.Started(w.current.Name)
	}
	return ctx, nil
}

func (w *world) runStep(ctx context.Context) error {
	s, outcome := w.current.steps[w.next], &w.result.Steps[w.next]
	w.next++
	outcome.Verdict = scenarios.Pass
	if !s.sentence.judges {
		return nil
	}
	if w.trial == nil {
		w.trial = w.current.Assignment.Play(ctx, w.current.Scenario, w.plan.Submission, w.plan.Options)
	}
	if finding := w.judge(s); finding != nil {
		if outcome.Verdict = finding.Verdict; finding.Verdict != scenarios.NotApplicable || w.trial.Halt != nil {
			return errFailed
		}
	}
	return nil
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

func (w *world) end(ctx context.Context, _ *godog.Scenario, err error) (context.Context, error) {
	if w.current == nil {
		return ctx, nil
	}
	skipped := slices.ContainsFunc(w.result.Steps, func(s scenarios.StepResult) bool { return s.Verdict == scenarios.Skipped })
	if !errors.Is(err, errFailed) && (err != nil || skipped || w.trial == nil) {
		finding := scenarios.Errorf("harness", "Boneyard could not run every step.")
		finding.Detail = fmt.Sprintf("%+v", err)
		w.giveUp(w.index, finding)
		return ctx, nil
	}
	w.trial.Conclude(&w.result)
	w.result.KeepTraffic(w.total)
	w.result.Seconds = time.Since(w.began).Seconds()
	w.finish(w.index, w.result)
	return ctx, nil
}
