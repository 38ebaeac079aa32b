package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/explore"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/system"
)

// realTimeShrinking is for servers whose elections take real seconds in every run.
const realTimeShrinking = 10 * time.Minute

type exploreFlags struct {
	judging
	search               explore.Search
	assignment, trace    string
	simulate, systematic bool
	bound                int
	session              *trial.Session
}

func exploreCommand() *cobra.Command {
	var f exploreFlags
	cmd := &cobra.Command{
		Use:   "explore [FEATURE...]",
		Short: "Search random schedules for a failure, and shrink it to a feature",
		Example: "  boneyard explore --submission ./my-bank\n" +
			"  boneyard explore --submission ./my-bank --systematic\n" +
			"  boneyard explore --submission ./my-bank --systematic small.feature --bound 2\n" +
			"  boneyard explore --simulate --runs 100000 --seed 1",
		RunE: f.run,
	}
	f.addFlags(cmd)
	flags := cmd.Flags()
	_ = flags.MarkHidden("realtime")
	flags.StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: the submission's, else boneybank)")
	flags.IntVar(&f.search.Runs, "runs", 200, "how many schedules to try")
	flags.Uint64Var(&f.search.Seed, "seed", 0, "the first schedule's seed (default: a random one)")
	flags.IntVar(&f.search.Jobs, "jobs", 2*runtime.GOMAXPROCS(0), "how many schedules run at once")
	flags.DurationVar(&f.search.SearchTime, "time", time.Hour, "stop searching after this long")
	flags.DurationVar(&f.search.ShrinkTime, "shrink-time", 2*time.Minute, "stop shrinking after this long")
	flags.BoolVar(&f.simulate, "simulate", false, "simulate the reference instead of starting processes")
	flags.StringVar(&f.trace, "trace", "", "with --simulate, write every event to this `file`")
	flags.BoolVar(&f.systematic, "systematic", false, "go through the orders of a small scenario's messages, instead of random schedules")
	flags.IntVar(&f.bound, "bound", 1, "with --systematic, the most races that one order may reverse")
	return cmd
}

func (f *exploreFlags) check(cmd *cobra.Command, paths []string) error {
	switch s := f.search; {
	case s.Runs < 1 || s.Jobs < 1 || s.Jobs > 256 || s.SearchTime <= 0:
		return errors.New("--runs, --jobs and --time must be more than 0, and --jobs at most 256")
	case f.simulate && f.submissionDir != "" || f.trace != "" && !f.simulate:
		return textfile.Hintf("leave out --submission or --simulate", "only the reference can be simulated, and only a simulation traced")
	case !f.systematic && (len(paths) > 0 || cmd.Flags().Changed("bound")):
		return textfile.Hintf("add --systematic", "a random search takes no feature and no --bound")
	case f.systematic && (f.simulate || f.bound < 0 || f.options.Jitter > 0):
		return textfile.Hintf("leave those out", "--systematic goes neither with --simulate, nor with --jitter, nor with a --bound below 0")
	}
	return nil
}

func (f *exploreFlags) run(cmd *cobra.Command, paths []string) error {
	s := &f.search
	err := f.check(cmd, paths)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("seed") {
		s.Seed = rand.Uint64N(1e9)
	}
	f.reference = f.reference || f.simulate
	submission, a, err := f.submission(f.assignment)
	if err != nil {
		return err
	}
	s.Assignment = a
	if catalog.Source(a.Name) != nil && !cmd.Flags().Changed("shrink-time") {
		s.ShrinkTime = realTimeShrinking
	}
	terms, _ := catalog.Terms(a.Name)
	switch {
	case submission.Console != nil:
		return textfile.Hintf("it needs the gRPC contract", "a console submission cannot be explored")
	case f.simulate && terms.Lent == nil:
		return textfile.Hintf("leave out --simulate", "%s has no reference that could be simulated", a.Title)
	case !f.systematic && a.Workload == nil:
		return textfile.Hintf("give it a Search", "%s cannot draw random requests", a.Title)
	}
	var cases []*steps.Case
	if f.systematic {
		cases, err = f.smallScenarios(paths)
	}
	if err != nil {
		return err
	}
	release, err := f.claim(onDisk(paths)...)
	if err != nil {
		return err
	}
	defer release()
	if submission.IsSolution {
		fmt.Println("No submission is named, so the reference runs.")
	}
	return f.explore(cmd, submission, cases)
}

func (f *exploreFlags) explore(cmd *cobra.Command, submission *runner.Submission, cases []*steps.Case) (err error) {
	s := &f.search
	ctx, terminal := cmd.Context(), reports.NewTerminal(os.Stdout, 1)
	f.session = trial.Open(ctx, submission, trial.Settings{Options: f.options, Jobs: s.Jobs})
	if f.session.Unfit != nil {
		result := scenarios.Result{Name: "the build"}
		f.session.Unfit.Fill(&result)
		return conclude(terminal, result)
	}
	if f.systematic {
		return f.exploreSystematically(cmd, cases, submission, terminal)
	}
	began := time.Now()
	fmt.Printf("Exploring from seed %d.\n", s.Seed)
	s.Found = func(seed uint64, result scenarios.Result) {
		fmt.Printf("Seed %d fails after %.1fs: %s\nShrinking.\n", seed, time.Since(began).Seconds(), textfile.Printable(result.Findings[0].Message))
	}
	var outcome explore.Outcome
	search := func(trace io.Writer) error {
		f.chooseJudges(s.Assignment, trace)
		outcome = s.Run(ctx)
		return nil
	}
	if f.trace == "" {
		err = search(nil)
	} else {
		s.Jobs = 1
		err = textfile.Write(f.trace, search)
	}
	if err = cmp.Or(err, context.Cause(ctx)); err != nil {
		return exitError{exitIncomplete, err}
	}
	return f.report(cmd, outcome, submission, terminal, time.Since(began))
}

func (f *exploreFlags) chooseJudges(a *assignment.Assignment, trace io.Writer) {
	s := &f.search
	if f.simulate {
		// A simulation keeps little, and allocates much.
		debug.SetGCPercent(1600)
		simulator := system.Of(a.Name).Simulator(trace)
		s.Judge = func(_ context.Context, scenario *scenarios.Scenario, seed uint64) scenarios.Result {
			return trial.Simulate(a, scenario, simulator, seed)
		}
		s.Confirm, s.Repeats = s.Judge, 1
		return
	}
	with := func(isHasty bool) func(context.Context, *scenarios.Scenario, uint64) scenarios.Result {
		return func(ctx context.Context, scenario *scenarios.Scenario, _ uint64) scenarios.Result {
			return f.session.Judge(ctx, trial.Request{Assignment: a, Scenario: scenario, Hasty: isHasty, Brisk: isHasty && !f.systematic})
		}
	}
	s.Judge, s.Confirm, s.Repeats = with(true), with(false), 2
}

func (f *exploreFlags) report(cmd *cobra.Command, outcome explore.Outcome, submission *runner.Submission, terminal *reports.Terminal, took time.Duration) error {
	if outcome.Scenario == nil {
		fmt.Printf("No failure in %s with %s, in %.1fs (%.1f a second).\n", textfile.Count(outcome.Runs, "run"),
			textfile.Count(outcome.Operations, "operation"), took.Seconds(), float64(outcome.Runs)/took.Seconds())
		if outcome.Unjudged != nil {
			return conclude(terminal, *outcome.Unjudged)
		} else if outcome.Runs == 0 {
			return exitError{exitIncomplete, errors.New("no run ended in time")}
		}
		return nil
	}
	fmt.Printf("Shrunk to %s and %s:\n\n", textfile.Count(len(outcome.Scenario.Schedule), "slot"), textfile.Count(explore.Operations(outcome.Scenario), "operation"))
	return f.reportFailure(cmd, outcome, submission, terminal)
}

func (f *exploreFlags) reportFailure(cmd *cobra.Command, outcome explore.Outcome, submission *runner.Submission, terminal *reports.Terminal) error {
	feature := filepath.Join(f.out, fmt.Sprintf("%s.feature", strings.ReplaceAll(strings.ToLower(outcome.Scenario.Name), " ", "-")))
	text := steps.Format(outcome.Scenario, f.search.Assignment)
	outcome.Result.Repeat = append([]string{"boneyard", "test", feature}, givenFlags(cmd, "submission", "reference", "assignment", "patience")...)
	report := new(newReport(submission, f.search.Assignment, outcome.Result))
	report.Conclude()
	if err := errors.Join(textfile.WriteString(feature, text), reports.Write(f.out, report)); err != nil {
		return exitError{exitIncomplete, err}
	}
	fmt.Println(text)
	verdict := conclude(terminal, outcome.Result)
	if !outcome.Reliable {
		fmt.Println("It depends on a race, and may need several runs to fail again.")
	}
	if outcome.ShrinkTimedOut {
		fmt.Println("The time for shrinking ran out. A longer --shrink-time may give a smaller scenario.")
	}
	fmt.Println("Feature:", textfile.Printable(feature))
	return verdict
}
