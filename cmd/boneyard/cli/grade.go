package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type gradeFlags struct {
	suiteFlags
	class                       grading.Class
	features                    []string
	manifest, shard, gradescope string
	single                      bool
}

func newStore(cmd *cobra.Command, store *grading.Store) {
	store.WriteReport, store.WriteClass = reports.Write, reports.WriteClass
	cmd.Flags().StringVar(&store.Dir, "out", "boneyard-grades", "the `folder` for grades and reports")
}

func gradeCommand() *cobra.Command {
	f := &gradeFlags{}
	c := &f.class
	c.Sandbox = &sandbox.Sandbox{}
	cmd := &cobra.Command{
		Use:   "grade DIR or ARCHIVE...",
		Short: "Grade a class",
		Long:  "Grade a class. Each argument is a submission, or a folder of submissions and archives.",
		Example: "  boneyard grade submissions\n" +
			"  boneyard grade submissions --rubric rubric.yaml --manifest submission.yaml --out grades\n" +
			"  boneyard grade submissions --shard 2/3 --out shard-2",
		Args: takes(cobra.MinimumNArgs(1)), RunE: f.run,
	}
	f.addSuiteFlags(cmd, "submissions are graded")
	newStore(cmd, &c.Store)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.features, "features", nil, "a feature `file` or folder, or built-in; may be repeated (default: the rubric's, else built-in)")
	flags.StringVar(&f.manifest, "manifest", "", "the submission.yaml `file` for submissions that have none")
	flags.BoolVar(&f.single, "single", false, "each DIR is one submission, even without a submission.yaml")
	flags.BoolVar(&c.ContractOnly, "contract-only", false, "fail submissions whose own manifest asks for console mode")
	flags.BoolVar(&c.Regrade, "regrade", false, "grade unchanged submissions again")
	flags.StringVar(&f.shard, "shard", "", "grade only a part of the class: `i/n`, or auto/n in a Slurm array or Kubernetes Indexed Job")
	flags.StringVar(&f.gradescope, "gradescope", "", "keep the one submission's results.json up to date in this `file`, scenario by scenario")
	flags.DurationVar(&c.Options.Patience, "patience", runner.DefaultPatience, "how long an answer that is due may take")
	flags.DurationVar(&c.Options.BuildTime, "build-time", runner.DefaultBuildTime, "how long a build may take")
	flags.DurationVar(&c.TimeLimit, "time-limit", time.Hour, "how long one submission may take in all")
	flags.IntVar(&c.Limits.MemoryMB, "memory", 4096, "the `megabytes` that a submission's processes may use together")
	flags.IntVar(&c.Limits.Processes, "processes", 256, "how many processes a submission may have at once")
	flags.BoolVar(&c.Sandbox.Off, "no-sandbox", false, "run student code unconfined")
	flags.StringVar(&c.Sandbox.User, "user", "", "as root, run student code as this `account` (default in a sandbox: nobody)")
	flags.StringArrayVar(&c.Sandbox.Exposed, "expose", nil, "a further `folder` that the sandbox shows, read-only; may be repeated")
	flags.StringArrayVar(&c.Sandbox.Env, "env", nil, "a `NAME=value` for student code; may be repeated")
	return cmd
}

func (f *gradeFlags) run(cmd *cobra.Command, paths []string) error {
	c := &f.class
	if err := f.load(paths); err != nil {
		return err
	}
	progress := reports.NewClassProgress(reports.NewTerminal(os.Stdout, (len(c.Roster)+c.Shard.Count-c.Shard.Index)/c.Shard.Count))
	var publishErr error
	publish := func(report *scenarios.Report) {
		if f.gradescope != "" {
			publishErr = textfile.Write(f.gradescope, func(w io.Writer) error { return reports.WriteGradescope(w, report.ForStudent()) })
		}
	}
	c.Progress = func(report *scenarios.Report, finished int) {
		progress.Advance(report, finished)
		publish(report)
	}
	c.Done = func(report *scenarios.Report, graded scenarios.Graded, reused bool) {
		progress.Graded(graded, reused)
		publish(report)
	}
	class, err := c.Grade(cmd.Context())
	if progress.Close(); err == nil && publishErr != nil {
		err = grading.Incomplete{Cause: publishErr}
	}
	return concludeClass(cmd.Context(), c.Store.Dir, class, err)
}

func (f *gradeFlags) load(paths []string) error {
	c := &f.class
	if min(c.Options.Patience, c.Options.BuildTime, c.TimeLimit) <= 0 || min(c.Limits.MemoryMB, c.Limits.Processes) <= 0 {
		return textfile.Hintf("write times as 30s or 10m", "every limit must be more than 0")
	}
	if slices.ContainsFunc(c.Sandbox.Env, func(pair string) bool { return strings.Index(pair, "=") < 1 }) {
		return errors.New("--env takes NAME=value")
	}
	err := f.loadRubric()
	if err == nil {
		c.Shard, err = grading.ParseShard(f.shard, os.Getenv)
	}
	if err == nil {
		err = f.loadManifest()
	}
	if err != nil {
		return err
	}
	a, err := catalog.Find(f.assignment)
	if err != nil {
		return err
	}
	suite, err := f.loadSuite(f.features, a)
	if err == nil {
		c.Suite, err = gradingSuite(suite)
	}
	if err != nil {
		return err
	}
	c.Assignment, c.Rubric, c.Jobs = a.Name, f.rubric, f.jobs
	c.Sandbox.Hidden = slices.Concat(paths, onDisk(f.sources(f.features)), f.rubric.Files())
	return f.loadRoster(paths)
}

func (f *gradeFlags) loadManifest() (err error) {
	if f.manifest == "" {
		return nil
	}
	if f.class.Manifest, err = textfile.Read(f.manifest); err != nil {
		return err
	}
	s, err := runner.ParseSubmission(f.class.Manifest, ".", catalog.Terms)
	if err == nil && f.assignment == "" {
		f.assignment = s.Assignment
	}
	return err
}

func (f *gradeFlags) loadRoster(paths []string) error {
	roster, problems := grading.Roster(paths, f.single, f.class.Store.Dir)
	if problems.Err() != nil {
		return problems
	}
	if f.gradescope != "" && len(roster) != 1 {
		return textfile.Hintf("pass --single if the folder is one", "--gradescope is for one submission, and there are %d", len(roster))
	}
	if strangers := f.rubric.Strangers(roster); strangers != nil && f.gradescope == "" {
		problems = append(problems, textfile.Problem{File: f.rubricFile, Warning: true, Hint: "if one was renamed, it loses its checkpoint",
			Cause: "these have a checkpoint grade but no submission: " + strings.Join(strangers, ", ")})
	}
	printProblems(problems)
	f.class.Roster = roster
	return nil
}

func concludeClass(ctx context.Context, dir string, class *scenarios.Class, err error) error {
	switch {
	case ctx.Err() != nil:
		return exitError{exitIncomplete, errors.New("interrupted; the same command goes on from here")}
	case errors.As(err, new(grading.Incomplete)):
		return exitError{exitIncomplete, err}
	case err != nil:
		return err
	}
	fmt.Printf("\nGrades: %s\nReport: %s\n",
		textfile.Printable(filepath.Join(dir, reports.GradesFile)), textfile.Printable(filepath.Join(dir, reports.PageFile)))
	if class.Incomplete {
		return exitError{exitIncomplete, errors.New("some grades are incomplete; the same command tries those again")}
	}
	return nil
}

func mergeCommand() *cobra.Command {
	var store grading.Store
	cmd := &cobra.Command{
		Use: "merge DIR...", Short: "Join the shards of a class",
		Example: "  boneyard merge shard-1 shard-2 shard-3 --out grades", Args: takes(cobra.MinimumNArgs(1)),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			class, err := store.Merge(dirs)
			return concludeClass(cmd.Context(), store.Dir, class, err)
		},
	}
	newStore(cmd, &store)
	return cmd
}

func workerCommand() *cobra.Command {
	return &cobra.Command{
		Use: grading.WorkerCommand + " JOB", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return grading.Work(cmd.Context(), args[0], os.Stdout, playRound)
		},
	}
}
