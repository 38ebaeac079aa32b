package steps

import (
	"context"
	"errors"
	"io"
	"strconv"
	"sync"
	"time"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// maxBegun scenarios are handed to the runner at once. Its queue says which of them really run.
const maxBegun = 512

// Plan says how to run a suite.
type Plan struct {
	Session *trial.Session
	// Reference, if set, opens the implementation that must pass what a search finds.
	Reference func() *trial.Session
	// Out is the folder of the report.
	Out string
	// Flags go into the command that repeats a scenario. Elsewhere is set if that is for someone
	// to whom the features' folders mean nothing.
	Flags     []string
	Elsewhere bool
	// CountsAll keeps a scenario in the maximum although this submission cannot show it. The grade is then incomplete.
	CountsAll bool
	// Started, Swept and Finished, if set, follow the progress. They are called one at a time.
	Started  func(name string)
	Swept    func(name string, done, total int)
	Finished func(index int, result scenarios.Result)
}

// execution is one run of a suite.
type execution struct {
	plan  Plan
	cases []*Case
	room  scenarios.TrafficRoom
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
	e := &execution{plan: plan, room: scenarios.TrafficRoom{Scenarios: total}, cases: s.Cases, results: make([]scenarios.Result, len(s.Cases))}
	runnable := map[string]int{}
	for i, c := range s.Cases {
		switch {
		case c.Scenario == nil:
			e.giveUp(i, trial.Unplayed(authorsErrors(c)...))
		case plan.Session.Unfit != nil:
			e.giveUp(i, plan.Session.Unfit)
		default:
			runnable[c.id] = i
		}
	}
	s.walk(ctx, e, runnable)
	for i, result := range e.results {
		if result.Verdict == "" && errors.Is(ctx.Err(), context.DeadlineExceeded) {
			e.giveUp(i, trial.OutOfTime())
		} else if result.Verdict == "" {
			e.giveUp(i, trial.Unplayed(scenarios.Errorf("harness", "The scenario was never run.")))
		}
	}
	return e.results
}

// walk has godog run some of the cases.
func (s *Suite) walk(ctx context.Context, e *execution, runnable map[string]int) {
	if len(runnable) == 0 {
		return
	}
	options := &godog.Options{Format: "progress", Output: io.Discard, Strict: true, Concurrency: maxBegun, DefaultContext: ctx}
	for i, d := range s.documents {
		options.FeatureContents = append(options.FeatureContents, godog.Feature{Name: strconv.Itoa(i), Contents: []byte(d.text)})
	}
	godog.TestSuite{Options: options, ScenarioInitializer: func(sc *godog.ScenarioContext) {
		w := &world{}
		sc.Before(func(ctx context.Context, pickle *godog.Scenario) (context.Context, error) {
			index, selected := runnable[pickle.Id]
			if !selected || ctx.Err() != nil {
				return ctx, godog.ErrSkip
			}
			e.begin(w, index, pickle)
			return ctx, nil
		})
		w.bind(sc)
		sc.Step(searchSentence[0].expression, w.runStep)
	}}.Run()
}

func (e *execution) begin(w *world, index int, pickle *godog.Scenario) {
	c := e.cases[index]
	request := trial.Request{Rank: index}
	// Those that let real time pass would be slow at the end.
	if len(c.Scenario.Waits) == 0 {
		request.Rank += len(e.cases)
	}
	request.Began = sync.OnceFunc(func() {
		e.mu.Lock()
		defer e.mu.Unlock()
		w.began = time.Now()
		if e.plan.Started != nil {
			e.plan.Started(c.Name)
		}
	})
	request.Swept = func(done, total int) {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.plan.Swept != nil {
			e.plan.Swept(c.Name, done, total)
		}
	}
	w.begin(c, pickle, e.plan.Session, request)
	if c.isSearch() {
		request.Assignment, request.Scenario = c.Assignment, c.Scenario
		w.judge = func(ctx context.Context) *trial.Trial { return e.plan.search(ctx, request) }
	}
	w.finish = func(result scenarios.Result) {
		result.KeepTraffic(&e.room)
		e.finish(index, result)
	}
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

func (e *execution) giveUp(i int, t *trial.Trial) {
	result := e.cases[i].blank()
	t.Fill(&result)
	e.finish(i, result)
}

func leaveToStaff(result *scenarios.Result, points float64) {
	finding := scenarios.Errorf("console", "The class is graded by this scenario, and it cannot be judged on this submission.")
	finding.Hint = "Name the submission's methods under calls: in its manifest, leave the scenario out for everyone, or set the grade with boneyard override."
	result.MaxScore = points
	trial.Amend(result, finding)
}

func (e *execution) finish(i int, result scenarios.Result) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.plan.CountsAll && result.Verdict == scenarios.NotApplicable {
		leaveToStaff(&result, e.cases[i].Points)
	}
	e.cases[i].attachFind(&result)
	result.Repeat = e.plan.Repeat(e.cases[i], result)
	e.results[i] = result
	if e.plan.Finished != nil {
		e.plan.Finished(i, result)
	}
}
