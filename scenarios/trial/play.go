package trial

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Request is a scenario to be played.
type Request struct {
	Assignment *assignment.Assignment
	Scenario   *scenarios.Scenario
	// AnyRole is for a run that grades nobody. It is then enough that the submission supplies any role that runs.
	AnyRole bool
	// Hasty makes a single quick run, for a search that confirms its finds.
	Hasty bool
	// Rank is its place in the queue.
	Rank int
	// Began, if set, is called when a run gets its turn. Swept follows the runs of a sweep. Each may be called
	// several times, and from any goroutine.
	Began func()
	Swept func(done, total int)
}

// Play runs a scenario as often as its verdict needs.
func (s *Session) Play(ctx context.Context, r Request) *Trial {
	if s.Unfit != nil {
		return s.Unfit
	}
	a, staged := r.Assignment, r.Assignment.Staged(r.Scenario)
	settings := runner.Settings{Hasty: r.Hasty, Rank: r.Rank, Began: r.Began}
	var taught calm
	observe := func(ctx context.Context, played *scenarios.Scenario, settings runner.Settings) check.Observation {
		return s.observe(ctx, a, played, taught, settings)
	}
	mismatch := s.mismatch(r)
	switch {
	case mismatch != nil:
		observe = func(context.Context, *scenarios.Scenario, runner.Settings) check.Observation {
			return check.Observation{Run: evidence.Run{Halt: mismatch}}
		}
	case s.project != nil:
		observe = func(ctx context.Context, _ *scenarios.Scenario, settings runner.Settings) check.Observation {
			return a.Console.Play(ctx, r.Scenario, console.Attempt{Project: s.project, Settings: settings})
		}
	default:
		taught = s.calmStart(ctx, a, staged.Servers)
	}
	d := sweep{scenario: staged, isParallel: true, progress: r.Swept, decide: func(ctx context.Context, played *scenarios.Scenario) decided {
		return s.decide(ctx, verdict.Experiment{Once: r.Hasty}, func(e verdict.Experiment) attempt {
			settings := settings
			settings.Careful = e.Careful
			settings.Alone = e.Alone
			return judge(a, r.Scenario, observe(ctx, played, settings))
		})
	}}.run(ctx)
	return s.present(d, a, r.Scenario)
}

func judge(a *assignment.Assignment, written *scenarios.Scenario, o check.Observation) attempt {
	return attempt{Observation: o, Judgement: a.Judge().Expectations(o, written.Expect)}
}

// mismatch says why the submission cannot be in a scenario at all, or gives nil.
func (s *Session) mismatch(r Request) *evidence.Halt {
	a, submission := r.Assignment, s.runner.Submission
	subjects := a.Subjects(r.Scenario)
	if r.AnyRole {
		subjects = slices.DeleteFunc(a.RoleNames(), func(role string) bool { return a.Staged(r.Scenario).Group(role) == nil })
	}
	switch {
	case !submission.IsFor(a.Name), s.project != nil && a.Console.Play == nil:
		return &evidence.Halt{Kind: evidence.OtherAssignment, Subject: cmp.Or(submission.Assignment, "console mode")}
	case !slices.ContainsFunc(subjects, submission.Supplies):
		return &evidence.Halt{Kind: evidence.NoCommand, Subject: textfile.List(subjects, "or")}
	}
	return nil
}

// Judge is Play for a scenario that grades nobody, and is worth one point.
func (s *Session) Judge(ctx context.Context, r Request) scenarios.Result {
	began := time.Now()
	r.AnyRole = true
	result := scenarios.Result{Name: r.Scenario.Name, MaxScore: 1}
	t := s.Play(ctx, r)
	t.Fill(&result)
	for _, f := range r.Scenario.Faults {
		remark := t.RemarkOn(f)
		if remark != "" {
			result.Notes = append(result.Notes, fmt.Sprintf("The fault %q of %s in %s %s", f.Kind, textfile.List(f.From, "and"), f.Slots.Slots(), remark))
		}
	}
	result.KeepTraffic(&scenarios.TrafficRoom{})
	result.Seconds = time.Since(began).Seconds()
	return result
}

// Simulate is Judge without processes.
func Simulate(a *assignment.Assignment, written *scenarios.Scenario, simulator scenarios.Simulator, seed uint64) scenarios.Result {
	enforced := *a.Staged(written)
	enforced.Unenforced = false
	s := &Session{}
	d := sweep{scenario: &enforced, decide: func(ctx context.Context, played *scenarios.Scenario) decided {
		return s.decide(ctx, verdict.Experiment{Once: true}, func(verdict.Experiment) attempt {
			return judge(a, written, a.Observe(played, runner.Simulate(played, simulator, seed, a.NewDriver(played))))
		})
	}}.run(context.Background())
	result := scenarios.Result{Name: written.Name, MaxScore: 1}
	s.present(d, a, written).Fill(&result)
	return result
}
