package steps

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	_ "github.com/boneyard/boneyard/steps/internal/reference" // It lets a test binary play the reference.
)

// Grader gives a stock godog.TestSuite Boneyard's sentences, beside a course's own step definitions:
//
//	grader := &steps.Grader{Submission: "../my-bank"}
//	godog.TestSuite{TestSuiteInitializer: grader.InitializeTestSuite, ScenarioInitializer: grader.InitializeScenario}.Run()
//
// Each field that is empty is taken from its environment variable.
type Grader struct {
	// Submission is the folder with submission.yaml, or BONEYARD_SUBMISSION. Without either the reference runs.
	Submission string
	// Assignment is a name or a YAML file, for features without its tag, or BONEYARD_ASSIGNMENT.
	Assignment string
	// Out is the folder for Boneyard's report, or BONEYARD_OUT. The default is boneyard-report.
	Out string
	// Scripts is a further folder with client scripts, or BONEYARD_SCRIPTS.
	Scripts string
	// Rubric is the file that says how points become a grade, or BONEYARD_RUBRIC.
	Rubric string
	// ShowHidden, or any value in BONEYARD_SHOW_HIDDEN, shows hidden scenarios in the report like any other.
	ShowHidden bool
	Options    runner.Options

	mu sync.Mutex
	// session is that of the suite that is running.
	session *session
	// selected lists the scenarios of that suite which have any of our sentences.
	selected []*godog.Scenario
}

type session struct {
	fallback *assignment.Assignment
	// built is nil if unfit says why no scenario can be played.
	built     *trial.Session
	unfit     []scenarios.Finding
	documents map[string]*document
	scripts   *scriptShelf
	rubric    *grading.Rubric
	// isUnsure says that it is not known which scenarios are to be hidden. No report is written then.
	isUnsure bool
	report   *reports.Live
	room     scenarios.TrafficRoom
	// places has those in the report by the scenarios' ids, and cases is by those places.
	places map[string]int
	cases  []*Case
	// release gives up the report's folder.
	release func()
}

var fromEnvironment Grader

// InitializeTestSuite is that of a Grader which has all its settings from the environment.
func InitializeTestSuite(suite *godog.TestSuiteContext) {
	fromEnvironment.InitializeTestSuite(suite)
}

// InitializeScenario is that of the same Grader.
func InitializeScenario(sc *godog.ScenarioContext) {
	fromEnvironment.InitializeScenario(sc)
}

// InitializeTestSuite has the report completed after the last scenario. Without it the report stays marked as partial.
func (g *Grader) InitializeTestSuite(suite *godog.TestSuiteContext) {
	g.selected = slices.DeleteFunc(selectedScenarios(suite), func(pickle *godog.Scenario) bool { return !slices.ContainsFunc(pickle.Steps, isOurs) })
	suite.AfterSuite(func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		runner.Finish()
		if g.session == nil {
			return
		}
		if len(g.selected) == 0 {
			g.session.report.Expect(scenarios.Result{Name: "Those that godog has not told of"})
		}
		_, err := g.session.report.Close()
		if err != nil {
			fmt.Fprintln(os.Stderr, "boneyard:", err)
		}
		g.session.release()
		g.session = nil
	})
}

// InitializeScenario defines all sentences. A scenario that has none of them is left to the course, and is not in the report.
func (g *Grader) InitializeScenario(sc *godog.ScenarioContext) {
	w := &world{}
	sc.Before(func(ctx context.Context, pickle *godog.Scenario) (context.Context, error) {
		if slices.ContainsFunc(pickle.Steps, isOurs) {
			g.begin(ctx, w, pickle)
		}
		return context.WithValue(ctx, worldKey{}, w), nil
	})
	w.bind(sc)
	sc.StepContext().After(func(ctx context.Context, _ *godog.Step, status godog.StepResultStatus, _ error) (context.Context, error) {
		if w.current != nil && (status == godog.StepUndefined || status == godog.StepPending) {
			makeStrict(sc)
		}
		return ctx, nil
	})
}

func (g *Grader) begin(ctx context.Context, w *world, pickle *godog.Scenario) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.session == nil {
		g.session = g.open(ctx)
	}
	s := g.session
	place := s.placeOf(pickle)
	c := s.cases[place]
	w.begin(c, pickle, s.built, trial.Request{})
	unfit := slices.Concat(authorsErrors(c), s.unfit)
	if unfit != nil {
		w.trial = trial.Unplayed(unfit...)
	} else {
		w.trial = s.built.Unfit
	}
	w.isUnfit = w.trial != nil
	w.finish = func(result scenarios.Result) {
		result.KeepTraffic(&s.room)
		s.report.Add(place, result)
	}
}

// placeOf adds a scenario to the report if it is new.
func (s *session) placeOf(pickle *godog.Scenario) int {
	place, isKnown := s.places[keyOf(pickle)]
	if isKnown {
		return place
	}
	c := s.caseOf(pickle)
	s.cases = append(s.cases, c)
	return s.report.Expect(c.blank())
}

func keyOf(pickle *godog.Scenario) string {
	return pickle.Uri + " " + pickle.Id
}

func (s *session) refuse(rule, message string, err error) {
	s.unfit = append(s.unfit, scenarios.Finding{Verdict: scenarios.Error, Rule: rule, Message: message, Detail: err.Error()})
}

// open builds the submission, once for all scenarios.
func (g *Grader) open(ctx context.Context) *session {
	s := &session{fallback: catalog.All()[0], documents: map[string]*document{}, places: map[string]int{}}
	s.scripts = &scriptShelf{dir: cmp.Or(g.Scripts, os.Getenv("BONEYARD_SCRIPTS")), files: map[string]*textfile.File{}}
	head := g.load(ctx, s)
	for _, pickle := range g.selected {
		s.places[keyOf(pickle)] = len(s.cases)
		s.cases = append(s.cases, s.caseOf(pickle))
		head.Scenarios = append(head.Scenarios, s.cases[len(s.cases)-1].blank())
	}
	misfits := s.rubric.CheckEach(head.Scenarios)
	if misfits != nil {
		s.refuse("harness", "The rubric does not fit the features.", misfits)
		s.isUnsure = true
	}
	out := cmp.Or(g.Out, os.Getenv("BONEYARD_OUT"), "boneyard-report")
	var err error
	s.release, err = reports.Claim(out, reports.ReportFolder)
	if err != nil {
		s.refuse("harness", "The report cannot be written.", err)
		s.release = func() {}
	}
	if err != nil || s.isUnsure {
		out = ""
	}
	// It is not known how many scenarios will share the report.
	const usualSuite = 30
	s.room.Scenarios = usualSuite
	s.report = reports.NewLive(out, head, s.rubric.Concluding(g.ShowHidden || os.Getenv("BONEYARD_SHOW_HIDDEN") != ""))
	return s
}

// load reads the rubric and the submission, and returns the head of the report.
func (g *Grader) load(ctx context.Context, s *session) scenarios.Report {
	dir, name := cmp.Or(g.Submission, os.Getenv("BONEYARD_SUBMISSION")), cmp.Or(g.Assignment, os.Getenv("BONEYARD_ASSIGNMENT"))
	path := cmp.Or(g.Rubric, os.Getenv("BONEYARD_RUBRIC"))
	if path != "" {
		rubric, err := grading.LoadRubric(path)
		if err != nil {
			s.refuse("harness", "The rubric cannot be read.", err)
			s.isUnsure = true
			return scenarios.Report{Submission: dir}
		}
		s.rubric, name = rubric, cmp.Or(name, rubric.Assignment)
	}
	submission, a, err := catalog.OpenSubmission(dir, name)
	if err != nil {
		s.refuse("submission", "The submission cannot be loaded.", err)
		return scenarios.Report{Submission: dir}
	}
	if submission.IsSolution {
		fmt.Fprintln(os.Stderr, "boneyard: no submission is named, so the reference runs")
	}
	if submission.Manifest != nil {
		keepFromTestCache()
	}
	s.fallback = a
	s.built = trial.Open(ctx, submission, trial.Settings{Options: g.Options, Jobs: min(runtime.GOMAXPROCS(0), 4), Overlap: true})
	return scenarios.Report{Submission: submission.Name, Assignment: a.Name, Reference: submission.IsSolution}
}

// keepFromTestCache is needed because go test does not see a submission's files. It caches no result of a test that has opened a file
// of its module with a time in the future.
func keepFromTestCache() {
	const name, year = ".boneyard-uncached", 365 * 24 * time.Hour
	log := flag.Lookup("test.testlogfile")
	if log == nil || log.Value.String() == "" {
		return
	}
	_ = os.WriteFile(name, []byte("This file keeps go test from caching a submission's result.\n"), 0o666)
	_ = os.Chtimes(name, time.Time{}, time.Now().Add(year))
}

type worldKey struct{}

// History gives a course's own step definition what happened in its scenario. It plays the scenario if no step has yet.
func History(ctx context.Context) (*scenarios.History, error) {
	w, _ := ctx.Value(worldKey{}).(*world)
	if w == nil || w.current == nil {
		return nil, errors.New("this scenario has none of Boneyard's steps")
	}
	t := w.play(ctx)
	if t.Stop != nil {
		return nil, failure{*t.Stop}
	}
	return t.History(), nil
}
