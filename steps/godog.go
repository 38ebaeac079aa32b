package steps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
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
	Options runner.Options

	mu sync.Mutex
	// session is that of the suite that is running.
	session *session
}

type session struct {
	fallback *assignment.Assignment
	// built is nil if unfit says why no scenario can be played.
	built     *trial.Session
	unfit     []scenarios.Finding
	documents map[string]*document
	scripts   *scriptShelf
	report    *reports.Live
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
	suite.AfterSuite(func() {
		g.mu.Lock()
		defer g.mu.Unlock()
		runner.Finish()
		if g.session == nil {
			return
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
}

func (g *Grader) begin(ctx context.Context, w *world, pickle *godog.Scenario) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.session == nil {
		g.session = g.open(ctx)
	}
	s := g.session
	c := s.caseOf(pickle)
	w.begin(c, pickle, s.built, trial.Request{})
	unfit := slices.Concat(authorsErrors(c), s.unfit)
	if unfit != nil {
		w.trial = trial.Unplayed(unfit...)
	} else {
		w.trial = s.built.Unfit
	}
	w.isUnfit = w.trial != nil
	place := s.report.Expect(w.result)
	w.finish = func(result scenarios.Result) {
		// It is not known how many scenarios will share the report.
		const usualSuite = 30
		result.KeepTraffic(usualSuite)
		s.report.Add(place, result)
	}
}

// open builds the submission, once for all scenarios.
func (g *Grader) open(ctx context.Context) *session {
	s := &session{fallback: catalog.All()[0], documents: map[string]*document{}}
	s.scripts = &scriptShelf{dir: cmp.Or(g.Scripts, os.Getenv("BONEYARD_SCRIPTS")), files: map[string]*textfile.File{}}
	dir, head := cmp.Or(g.Submission, os.Getenv("BONEYARD_SUBMISSION")), scenarios.Report{}
	submission, a, err := catalog.OpenSubmission(dir, cmp.Or(g.Assignment, os.Getenv("BONEYARD_ASSIGNMENT")))
	if err != nil {
		s.unfit = []scenarios.Finding{{Verdict: scenarios.Error, Rule: "submission", Message: "The submission cannot be loaded.", Detail: err.Error()}}
		head.Submission = dir
	} else {
		s.fallback = a
		s.built = trial.Open(ctx, submission, trial.Settings{Options: g.Options, Jobs: min(runtime.GOMAXPROCS(0), 4), Overlap: true})
		head = scenarios.Report{Submission: submission.Name, Assignment: a.Name, Reference: submission.IsSolution}
	}
	if head.Reference {
		fmt.Fprintln(os.Stderr, "boneyard: no submission is named, so the reference runs")
	}
	out := cmp.Or(g.Out, os.Getenv("BONEYARD_OUT"), "boneyard-report")
	s.release, err = reports.Claim(out, reports.ReportFolder)
	if err != nil {
		s.unfit = []scenarios.Finding{{Verdict: scenarios.Error, Rule: "harness", Message: "The report cannot be written.", Detail: err.Error()}}
		s.release = func() {}
		out = ""
	}
	s.report = reports.NewLive(out, head, (*scenarios.Report).Conclude)
	return s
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
