package cli

import (
	"cmp"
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

	"github.com/boneyard/boneyard/cmd/boneyard/internal/scaffold"
	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/steps/vet"
)

const defaultTimeLimit = time.Hour

var defaultLimits = sandbox.Limits{MemoryMB: 4096, Processes: 256}

type gradeFlags struct {
	suiteFlags
	class                       grading.Class
	features                    []string
	manifest, shard, gradescope string
	single, list                bool
}

func newStore(cmd *cobra.Command, store *grading.Store) {
	store.WriteReport, store.WriteClass = reports.Write, reports.WriteClass
	store.Warn = func(problem textfile.Problem) { printProblems(textfile.Problems{problem}) }
	cmd.Flags().StringVar(&store.Dir, "out", "boneyard-grades", "the `folder` for grades and reports")
}

func newGradeFlags() *gradeFlags {
	return &gradeFlags{class: grading.Class{Sandbox: &sandbox.Sandbox{}, Play: playRound}}
}

// addClassFlags adds those that grade and doctor share.
func (f *gradeFlags) addClassFlags(cmd *cobra.Command) {
	c, flags := &f.class, cmd.Flags()
	newStore(cmd, &c.Store)
	flags.StringVar(&f.manifest, "manifest", "", "the submission.yaml `file` for submissions that have none")
	flags.BoolVar(&f.single, "single", false, "each DIR or ARCHIVE is one submission, whatever it looks like")
	flags.BoolVar(&c.Sandbox.Off, "no-sandbox", false, "run student code unconfined")
	addSandboxFlags(cmd, c.Sandbox)
}

func addSandboxFlags(cmd *cobra.Command, s *sandbox.Sandbox) {
	flags := cmd.Flags()
	flags.StringVar(&s.User, "user", "", "as root, run student code as this `account` (default in a sandbox: nobody)")
	flags.StringArrayVar(&s.Exposed, "expose", nil, "a further `folder` that the sandbox shows, read-only; may be repeated")
	flags.StringArrayVar(&s.Env, "env", nil, "a `NAME=value` for student code; may be repeated")
}

func addMirrorFlag(cmd *cobra.Command, mirrors *[]string) {
	cmd.Flags().StringArrayVar(mirrors, "mirror", nil, "the `URL` of a further registry that --fetch may read; may be repeated")
}

func checkEnv(pairs []string) error {
	if slices.ContainsFunc(pairs, func(pair string) bool { return strings.Index(pair, "=") < 1 }) {
		return errors.New("--env takes NAME=value")
	}
	return nil
}

func gradeCommand() *cobra.Command {
	f := newGradeFlags()
	c := &f.class
	cmd := &cobra.Command{
		Use:   "grade DIR or ARCHIVE...",
		Short: "Grade a class",
		Long: "Grade a class. Each argument is a submission, a folder of submissions and archives, or the bulk\n" +
			"download of Moodle, Canvas, Blackboard or Gradescope.",
		Example: "  boneyard grade moodle.zip --list\n" +
			"  boneyard grade moodle.zip --fetch --rubric rubric.yaml --roster groups.csv\n" +
			"  boneyard grade submissions --manifest submission.yaml --out grades\n" +
			"  boneyard grade submissions --shard 2/3 --out shard-2",
		Args: takes(cobra.MinimumNArgs(1)), RunE: f.run,
	}
	f.addSuiteFlags(cmd, "submissions are graded")
	f.addClassFlags(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.features, "features", nil, "a feature `file` or folder, or built-in; may be repeated (default: the rubric's, else built-in)")
	flags.BoolVar(&f.list, "list", false, "only show who was found and what would be built")
	flags.BoolVar(&c.Fetch, "fetch", false, "download each submission's dependencies before its build, from the package registries")
	addMirrorFlag(cmd, &c.Mirrors)
	flags.StringVar(&c.Enrolment, "roster", "", "the CSV or .xlsx `file` that lists the students and their groups")
	flags.BoolVar(&c.ContractOnly, "contract-only", false, "give 0 to work that only console mode could run, and do not leave it incomplete")
	flags.BoolVar(&c.Regrade, "regrade", false, "grade unchanged submissions again")
	flags.BoolVar(&c.Release, "release", false, "let the failures to build or start stand that are held for review")
	flags.StringVar(&f.shard, "shard", "", "grade only a part of the class: `i/n`, or auto/n in a Slurm array or Kubernetes Indexed Job")
	flags.StringVar(&f.gradescope, "gradescope", "", "keep the one submission's results.json up to date in this `file`, scenario by scenario")
	flags.DurationVar(&c.Options.Patience, "patience", runner.DefaultPatience, "how long an answer that is due may take")
	flags.DurationVar(&c.Options.BuildTime, "build-time", runner.DefaultBuildTime, "how long a build may take")
	flags.DurationVar(&c.TimeLimit, "time-limit", defaultTimeLimit, "how long one submission may take in all")
	flags.IntVar(&c.Limits.MemoryMB, "memory", defaultLimits.MemoryMB, "the `megabytes` that a submission's processes may use together")
	flags.IntVar(&c.Limits.Processes, "processes", defaultLimits.Processes, "how many processes a submission may have at once")
	return cmd
}

func (f *gradeFlags) run(cmd *cobra.Command, paths []string) error {
	c := &f.class
	err := f.load(cmd, paths)
	if err != nil {
		return err
	}
	if f.list {
		return f.showList(cmd.Context())
	}
	release, err := f.claim(paths)
	if err != nil {
		return err
	}
	defer release()
	newProgress := func() *reports.ClassProgress {
		return reports.NewClassProgress(reports.NewTerminal(os.Stdout, (len(c.Roster)+c.Shard.Count-c.Shard.Index)/c.Shard.Count))
	}
	progress := newProgress()
	c.Enlarge = func(added int) (grading.Suite, error) {
		progress.Close()
		progress = newProgress()
		fmt.Printf("\nThe search has found %s, which every submission now runs. See %s.\n",
			textfile.Count(added, "new scenario"), textfile.Printable(filepath.Dir(c.Store.Finds()[0])))
		a, _ := catalog.Find(c.Assignment)
		_, suite, err := f.loadSuite(a)
		return suite, err
	}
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
		last := *report
		if graded.FailedRegrade != "" {
			last.Incomplete = true
		}
		publish(&last)
	}
	class, err := c.Grade(cmd.Context())
	progress.Close()
	if err == nil && publishErr != nil {
		err = grading.Incomplete{Cause: publishErr}
	}
	err = withoutSandbox(err, "pass --no-sandbox, which lets student code do all that you can")
	return concludeClass(cmd.Context(), c.Store.Dir, class, err)
}

func (f *gradeFlags) showList(ctx context.Context) error {
	count := 0
	err := f.class.List(ctx, func(name string, facts []string) {
		count++
		fmt.Println(textfile.Printable(name))
		for _, fact := range facts {
			fmt.Println("   ", textfile.Printable(textfile.Shorten(fact, 500)))
		}
	})
	if ctx.Err() != nil {
		return exitError{exitIncomplete, errors.New("interrupted")}
	}
	if err == nil {
		fmt.Printf("\n%s, %s. Nothing was run.\n", textfile.Count(count, "submission"), textfile.Count(len(f.class.Suite.Blanks), "scenario"))
	}
	return err
}

func (f *gradeFlags) load(cmd *cobra.Command, paths []string) error {
	c := &f.class
	if min(c.Options.Patience, c.Options.BuildTime, c.TimeLimit) <= 0 || min(c.Limits.MemoryMB, c.Limits.Processes) <= 0 {
		return textfile.Hintf("write times as 30s or 10m", "every limit must be more than 0")
	}
	err := f.loadRubric(cmd)
	if err == nil && f.rubric == nil {
		err = f.recallRubric()
	}
	if err == nil {
		err = f.chooseMode(cmd)
	}
	if err != nil {
		return err
	}
	a, err := f.loadClass(paths)
	if err != nil {
		return err
	}
	f.store = &c.Store
	suite, graded, err := f.loadSuite(a)
	if err != nil {
		return err
	}
	c.Suite = graded
	c.Overlaps = !cmd.Flags().Changed("jobs")
	c.Rubric, c.Jobs, c.Alone = f.rubric, f.jobs, f.gradescope != ""
	c.Sandbox.Course = slices.Concat(paths, f.inputs(suite, f.features))
	c.Skeleton = scaffold.Sources(a)
	printProblems(vet.Warning(a))
	c.Version = version()
	c.Sources = f.wholeSources(f.features)
	c.Sources.Assignment = cmp.Or(c.Sources.Assignment, a.Name)
	return nil
}

func (f *gradeFlags) loadSuite(a *assignment.Assignment) (*steps.Suite, grading.Suite, error) {
	suite, err := f.loadWhole(f.features, a)
	if err != nil {
		return nil, grading.Suite{}, err
	}
	whole := suite.Blanks()
	err = f.choose(suite, f.features)
	if err != nil {
		return nil, grading.Suite{}, err
	}
	graded, err := gradingSuite(suite)
	graded.Whole = whole
	return suite, graded, err
}

func (f *gradeFlags) recallRubric() (err error) {
	f.rubric, err = f.class.Store.RecallRubric()
	if f.rubric != nil {
		f.rubricFile = f.rubric.Path()
		f.assignment = cmp.Or(f.assignment, f.rubric.Assignment)
	}
	return err
}

// loadClass finds the submissions, and their assignment.
func (f *gradeFlags) loadClass(paths []string) (a *assignment.Assignment, err error) {
	c := &f.class
	c.Shard, err = grading.ParseShard(f.shard, os.Getenv)
	err = cmp.Or(checkEnv(c.Sandbox.Env), err)
	if err == nil {
		a, err = catalog.Open(f.assignment)
	}
	if err == nil {
		a, err = f.loadManifest(a)
	}
	if err != nil {
		return nil, err
	}
	c.Assignment = a.Name
	return a, f.loadRoster(paths)
}

// loadManifest returns the assignment that the manifest names, unless another was asked for.
func (f *gradeFlags) loadManifest(a *assignment.Assignment) (named *assignment.Assignment, err error) {
	if f.manifest == "" {
		f.class.Manifest = f.class.Store.RecallManifest()
		return a, nil
	}
	f.class.Manifest, named, err = catalog.ReadManifest(f.manifest, a)
	if f.assignment != "" {
		return a, err
	}
	return named, err
}

// chooseMode lets a stored class go on in its mode, unless a flag says otherwise.
func (f *gradeFlags) chooseMode(cmd *cobra.Command) (err error) {
	c := &f.class
	if f.console && c.ContractOnly {
		return textfile.Hintf("choose one", "console mode and --contract-only do not go together")
	}
	if !f.console && !c.ContractOnly && !cmd.Flags().Changed("console") {
		f.console, err = c.Store.IsConsoleClass()
	}
	c.Console = f.console
	return err
}

// claim takes the grading folder. Within a submission its reports would be shown to that student's code.
func (f *gradeFlags) claim(paths []string) (release func(), err error) {
	c := &f.class
	for _, e := range c.Roster {
		err = checkApart(c.Store.Dir, e.Files())
		if err != nil {
			return nil, err
		}
	}
	return claimOut(c.Store.Dir, reports.GradingFolder, slices.Concat(paths, c.Sandbox.Course, []string{c.Enrolment, f.manifest}))
}

func (f *gradeFlags) loadRoster(paths []string) error {
	roster, problems := grading.Roster(paths, f.single, f.class.Store.Dir)
	if problems.Err() != nil {
		return problems
	}
	if f.gradescope != "" && len(roster) != 1 {
		return textfile.Hintf("pass --single if the folder is one", "--gradescope is for one submission, and there are %d", len(roster))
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
		return exitError{exitIncomplete, textfile.Hintf("what was graded is kept; after the mend the same command goes on from here", "%v", err)}
	case err != nil:
		return err
	}
	for _, line := range reports.Reconciliation(class) {
		fmt.Println(line)
	}
	fmt.Println("\nGrades:", textfile.Printable(filepath.Join(dir, reports.GradesFile)))
	for _, name := range reports.Gradebooks(class) {
		fmt.Println("       ", textfile.Printable(filepath.Join(dir, name)))
	}
	fmt.Println("Report:", textfile.Printable(filepath.Join(dir, reports.PageFile)))
	switch {
	case class.Problems != nil:
		return exitError{exitIncomplete, errors.New("the class does not add up; mend that before you hand grades out")}
	case class.Incomplete:
		return exitError{exitIncomplete, errors.New("some grades are incomplete; mend the causes above, and run the same command again")}
	}
	return nil
}

func mergeCommand() *cobra.Command {
	var store grading.Store
	cmd := &cobra.Command{
		Use: "merge DIR...", Short: "Join the shards of a class",
		Example: "  boneyard merge shard-1 shard-2 shard-3 --out grades", Args: takes(cobra.MinimumNArgs(1)),
		RunE: func(cmd *cobra.Command, dirs []string) error {
			err := checkApart(store.Dir, dirs)
			if err != nil {
				return err
			}
			release, err := reports.Claim(store.Dir, reports.GradingFolder)
			if err != nil {
				return err
			}
			defer release()
			class, err := store.Merge(cmd.Context(), dirs)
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
