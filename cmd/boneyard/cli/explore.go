package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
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
}

func exploreCommand() *cobra.Command {
	var f exploreFlags
	cmd := &cobra.Command{
		Use:   "explore [FEATURE...]",
		Short: "Search schedules for a failure, and shrink it to a feature",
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
	flags.Uint64Var(&f.search.Seed, "seed", 0, "the seed of the schedules (default: a random one)")
	flags.IntVar(&f.search.Jobs, "jobs", runtime.GOMAXPROCS(0), "how many schedules work at once")
	flags.DurationVar(&f.search.SearchTime, "time", time.Hour, "stop searching after this long")
	flags.DurationVar(&f.search.ShrinkTime, "shrink-time", 2*time.Minute, "stop shrinking after this long")
	flags.BoolVar(&f.simulate, "simulate", false, "simulate the reference instead of starting processes")
	flags.StringVar(&f.trace, "trace", "", "with --simulate, write every event to this `file`")
	flags.BoolVar(&f.systematic, "systematic", false, "keep a written scenario, and vary only the order of its messages")
	flags.IntVar(&f.search.Bound, "bound", 1, "with --systematic, the most links whose messages come last in one slot")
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
	case f.systematic && (f.simulate || f.search.Bound < 0 || f.options.Jitter > 0):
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
	f.assignment = handoutOf(cmd).assignment(f.assignment)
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
	settings := trial.Settings{Options: f.options, Jobs: s.Jobs, Overlap: s.Jobs > 1 || !cmd.Flags().Changed("jobs")}
	session := trial.Open(ctx, submission, settings)
	if session.Unfit != nil {
		result := scenarios.Result{Name: "the build"}
		session.Unfit.Fill(&result)
		return conclude(terminal, result)
	}
	request := trial.Request{Assignment: s.Assignment, AnyRole: true}
	s.Judges = explore.OnProcesses(request, session, referenceFor(ctx, submission, s.Assignment, settings))
	if !submission.Supplies(s.Assignment.Roles[0].Name) {
		s.Tiers = scenarios.LaterTiers
	}
	if settings.Overlap && !f.simulate {
		s.Jobs = max(s.Jobs, explore.UsualJobs)
	}
	f.follow(time.Now())
	var outcome explore.Outcome
	switch {
	case f.systematic:
		outcome = f.reorder(ctx, cases)
	case f.trace != "":
		s.Jobs = 1
		err = textfile.Write(f.trace, func(trace io.Writer) error {
			outcome = f.runSearch(ctx, trace)
			return nil
		})
	default:
		outcome = f.runSearch(ctx, nil)
	}
	err = cmp.Or(err, context.Cause(ctx))
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	return f.report(cmd, outcome, submission, terminal)
}

// follow prints the progress ten times in all, and at least once a minute.
func (f *exploreFlags) follow(began time.Time) {
	s, printed := &f.search, began
	s.Progress = func(c scenarios.Coverage) {
		if c.Runs%max(10, s.Runs/10) == 0 || time.Since(printed) > time.Minute {
			printed = time.Now()
			fmt.Printf("  %d of %d runs, %s of messages, %.0fs\n", c.Runs, s.Runs, textfile.Count(c.Orders, "order"), time.Since(began).Seconds())
		}
	}
	s.Found = func(run int, result scenarios.Result) {
		fmt.Printf("Run %d fails after %.1fs: %s\nShrinking.\n", run, time.Since(began).Seconds(), textfile.Printable(result.Findings[0].Message))
	}
	// Here the time bounds the shrinking.
	s.ShrinkRuns = math.MaxInt
}

func (f *exploreFlags) runSearch(ctx context.Context, trace io.Writer) explore.Outcome {
	s := f.search
	if f.simulate {
		// A simulation keeps little, and allocates much.
		debug.SetGCPercent(1600)
		s.Judges = explore.InSimulation(s.Assignment, system.Of(s.Assignment.Name).Simulator(trace))
	}
	s.Name = fmt.Sprint("Found from seed ", s.Seed)
	fmt.Printf("Exploring from seed %d.\n", s.Seed)
	outcome := s.Run(ctx)
	if outcome.Proof == nil && outcome.Unproven == nil {
		fmt.Printf("No failure in %s.\n", textfile.Count(outcome.Runs, "run"))
	}
	return outcome
}

func printLines(lines []string) {
	for _, line := range lines {
		fmt.Println(textfile.Printable(line))
	}
}

func (f *exploreFlags) report(cmd *cobra.Command, outcome explore.Outcome, submission *runner.Submission, terminal *reports.Terminal) error {
	printLines(outcome.Covered())
	switch {
	case outcome.Proof != nil:
		return f.reportFailure(cmd, outcome.Proof, submission, terminal)
	case outcome.Unjudged != nil:
		return conclude(terminal, *outcome.Unjudged)
	case outcome.Runs == 0:
		return exitError{exitIncomplete, errors.New("no run ended in time")}
	}
	return nil
}

func (f *exploreFlags) reportFailure(cmd *cobra.Command, proof *explore.Proof, submission *runner.Submission, terminal *reports.Terminal) error {
	a, result := f.search.Assignment, proof.Result
	fmt.Printf("Shrunk to %s and %s:\n\n", textfile.Count(len(proof.Scenario.Schedule), "slot"), textfile.Count(explore.Operations(proof.Scenario), "operation"))
	name := strings.ReplaceAll(strings.ToLower(proof.Scenario.Name), " ", "-") + ".feature"
	feature := filepath.Join(f.out, name)
	result.Found = &scenarios.Attachment{File: name, Text: steps.Format(proof.Scenario, a)}
	result.Repeat = append([]string{"boneyard", "test", feature}, givenFlags(cmd, "submission", "reference", "assignment", "patience")...)
	result.KeepTraffic(&scenarios.TrafficRoom{})
	report := new(newReport(submission, a, result))
	report.Conclude()
	err := reports.Write(f.out, report)
	if err != nil {
		return exitError{exitIncomplete, err}
	}
	fmt.Println(result.Found.Text)
	verdict := conclude(terminal, result)
	fmt.Println(proof.Reliability())
	if proof.MayShrinkFurther {
		fmt.Println("The time for shrinking ran out. A longer --shrink-time may give a smaller scenario.")
	}
	fmt.Println("Feature:", textfile.Printable(feature))
	return verdict
}
