// Package trial makes the experiments that package verdict asks for, until that has decided. Every command, and a
// stock godog suite, judges through it. It is not for courses.
package trial

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// controlLife is how long the result of a control still says how the machine is.
const controlLife = 10 * time.Second

// Settings hold for all scenarios of a session.
type Settings struct {
	runner.Options
	// Jobs is the number of runs that work at once, without those that let real time pass. With Overlap, no run counts while it only waits.
	Jobs    int
	Overlap bool
	// Fetched says that the dependencies were asked for, and FetchFailure why they did not come.
	Fetched      bool
	FetchFailure string
}

// Session is one submission that has been built. Its scenarios may be played concurrently, and in any order.
type Session struct {
	// Unfit is set if the build has not passed. Every scenario then ends with it.
	Unfit *Trial

	runner *runner.Runner
	// project is set for a console submission.
	project *console.Project
	site    toolchain.Site
	// calmStarts holds a func() calm for each set of servers.
	calmStarts sync.Map

	mu           sync.Mutex
	control      evidence.Run
	controlEnded time.Time
}

// Open builds a submission.
func Open(ctx context.Context, submission *runner.Submission, settings Settings) *Session {
	s := &Session{runner: runner.New(submission, settings.Options, settings.Jobs, settings.Overlap), site: siteOf(submission, settings)}
	if submission.Console != nil {
		s.project = console.Open(s.runner)
	}
	if submission.Java > 0 && submission.JDK == "" {
		s.Unfit = halted(&evidence.Halt{Kind: evidence.NoJDK, Subject: strconv.Itoa(submission.Java)})
	}
	if len(submission.Build) > 0 && s.Unfit == nil {
		s.build(ctx)
	}
	if s.Unfit == nil {
		s.runner.PrepareStarts(ctx)
	}
	return s
}

func (s *Session) build(ctx context.Context) {
	built := s.decide(ctx, verdict.Experiment{}, func(e verdict.Experiment) attempt {
		return attempt{Observation: check.Observation{Run: s.runner.Build(ctx, e.Careful)}}
	})
	if built.Verdict == scenarios.Pass {
		s.site.BuildLog = built.shown().History.Processes[0].Output
		return
	}
	// A report shows a run only for a scenario.
	built.attempts[built.Shown].History = nil
	built.Runs = 0
	s.Unfit = s.present(built, &assignment.Assignment{}, nil)
}

// halted is the trial of what cannot be set up at all.
func halted(halt *evidence.Halt) *Trial {
	s := &Session{}
	d := s.decide(context.Background(), verdict.Experiment{Once: true}, func(verdict.Experiment) attempt {
		return attempt{Observation: check.Observation{Run: evidence.Run{Halt: halt}}}
	})
	return s.present(d, &assignment.Assignment{}, nil)
}

func siteOf(submission *runner.Submission, settings Settings) toolchain.Site {
	site := settings.Jail.Site()
	site.Dir = submission.Dir
	site.Commands = submission.Commands()
	site.Own = append(site.Own, filepath.Join(tree.TempDir(), runner.FolderPrefix))
	site.Fetched = settings.Fetched
	site.FetchFailure = settings.FetchFailure
	site.FetchSkipped = settings.Jail != nil && submission.Fetch != nil && !settings.Fetched
	if submission.Console != nil {
		site.FromWindows = true
		site.Drafted = submission.Console.Drafted
		site.WindowsPaths = runner.CanMendPaths()
	}
	return site
}

// attempt is an experiment with all that a report needs of it.
type attempt struct {
	check.Observation
	assignment.Judgement
}

// decided is the end of the experiments on one run or build.
type decided struct {
	verdict.Outcome
	attempts []attempt
	// circumstance says which run of a sweep it is, and count is that run's. sweptPoints counts the runs in which its fault fired.
	circumstance string
	count        *int
	sweptPoints  int
}

func (d decided) shown() attempt {
	return d.attempts[d.Shown]
}

// decide is the one loop. It makes an experiment, and asks what follows from all that were made.
func (s *Session) decide(ctx context.Context, next verdict.Experiment, run func(verdict.Experiment) attempt) (d decided) {
	var made []verdict.Attempt
	for {
		var a attempt
		if next.Control {
			a.Run = s.runControls(ctx, made[len(made)-1].Run.Halt.Is(evidence.BuildFailed))
		} else {
			a = run(next)
			a.Sign = s.site.SignOf(a.Halt)
		}
		d.attempts = append(d.attempts, a)
		made = append(made, verdict.Attempt{Experiment: next, Run: a.Run, Findings: a.checked()})
		decision := verdict.Decide(made)
		if decision.Outcome != nil {
			d.Outcome = *decision.Outcome
			return d
		}
		next = *decision.Next
	}
}

// checked lists what the checks have found. Broken rules go first, as they are the likelier cause.
func (a attempt) checked() []scenarios.Finding {
	if a.Stop != nil {
		return append(slices.Clone(a.Breaches), *a.Stop)
	}
	return slices.Concat(a.Breaches, a.Unmet)
}

// runControls gives the first that fails. Scenarios that fail together share them.
func (s *Session) runControls(ctx context.Context, asBuild bool) evidence.Run {
	s.mu.Lock()
	defer s.mu.Unlock()
	if time.Since(s.controlEnded) < controlLife {
		return s.control
	}
	for _, command := range toolchain.Controls(s.site.Dir, s.site.Commands) {
		s.control = s.runner.Control(ctx, command, asBuild)
		if s.control.Halt != nil {
			break
		}
	}
	if ctx.Err() == nil {
		s.controlEnded = time.Now()
	}
	return s.control
}

// IsConsole says whether the submission knows nothing of the contract, so that nobody can put its messages in order.
func (s *Session) IsConsole() bool {
	return s.project != nil
}
