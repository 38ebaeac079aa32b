package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
)

// suiteFlags are those that test and grade share, so that both give the same verdicts and score.
type suiteFlags struct {
	assignment, tags, scriptsDir, rubricFile string
	names                                    []string
	jobs                                     int
	rubric                                   *grading.Rubric
	// console is staff's choice of console mode, by the flag or by the rubric.
	console bool
	// store, if set, has the scenarios that searches have found in the class.
	store *grading.Store
}

func (f *suiteFlags) addSuiteFlags(cmd *cobra.Command, jobs string) {
	flags := cmd.Flags()
	flags.StringVar(&f.assignment, "assignment", "", "the assignment's `name` or YAML file (default: the rubric's or the submission's, else boneybank)")
	flags.StringVar(&f.rubricFile, "rubric", "", "the `file` that says how points become a grade")
	flags.StringVar(&f.tags, "tags", "", "run only the scenarios that match this `expression`, such as \"@final and not (@cleanup or @rounds)\"")
	flags.StringArrayVar(&f.names, "name", nil, "run only the scenarios with this `text` in their name; may be repeated")
	flags.StringVar(&f.scriptsDir, "scripts", "", "a further `folder` to search for client scripts")
	f.addConsoleFlag(cmd)
	flags.IntVar(&f.jobs, "jobs", min(runtime.GOMAXPROCS(0), 4), "how many "+jobs+" at once")
}

func (f *suiteFlags) addConsoleFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.console, "console", false, "grade in console mode, by only those scenarios that every project for the original statement can show")
}

// loadRubric comes first, since a rubric may name the assignment.
func (f *suiteFlags) loadRubric(cmd *cobra.Command) (err error) {
	if f.jobs < 1 || f.jobs > 256 {
		return textfile.Hintf("about one for each core is right", "--jobs must be from 1 to 256")
	}
	if f.rubricFile == "" {
		return nil
	}
	f.rubric, err = grading.LoadRubric(f.rubricFile)
	if err != nil {
		return err
	}
	f.assignment = cmp.Or(f.assignment, f.rubric.Assignment)
	if !cmd.Flags().Changed("console") {
		f.console = f.rubric.Console
	}
	return nil
}

// sources are the given paths, or else the rubric's, or else the built-in suite.
func (f *suiteFlags) sources(paths []string) []string {
	if len(paths) == 0 && f.rubric != nil {
		paths = f.rubric.Features
	}
	if len(paths) == 0 {
		return []string{grading.BuiltIn}
	}
	return paths
}

func onDisk(sources []string) (paths []string) {
	for _, source := range sources {
		if path, _ := steps.CutLines(source); source != grading.BuiltIn {
			paths = append(paths, path)
		}
	}
	return paths
}

func builtInSuite(a *assignment.Assignment) ([]*textfile.File, error) {
	if a.Contract != nil && a.Contract.Suite != nil {
		return slices.Clone(a.Contract.Suite), nil
	}
	return features.Suite(a.Name)
}

// builtInAmong finds the paths that are not on disk, but that a failure of a built-in scenario has printed.
func builtInAmong(paths []string) (named []*textfile.File, others []string) {
	for i, path := range paths {
		_, absent := os.Stat(path)
		var file *textfile.File
		if absent != nil {
			file = features.Named(path)
		}
		switch {
		case file == nil:
			others = append(others, path)
		case !slices.Contains(paths[:i], path):
			named = append(named, file)
		}
	}
	return named, others
}

// loadWhole reads every scenario of the features, chosen or not.
func (f *suiteFlags) loadWhole(paths []string, a *assignment.Assignment) (*steps.Suite, error) {
	named, others := builtInAmong(onDisk(f.sources(paths)))
	files, err := steps.ReadFiles(others)
	if err == nil && slices.Contains(f.sources(paths), grading.BuiltIn) {
		var builtIn []*textfile.File
		builtIn, err = builtInSuite(a)
		named = slices.DeleteFunc(named, func(file *textfile.File) bool {
			return slices.ContainsFunc(builtIn, func(other *textfile.File) bool { return other.Name == file.Name })
		})
		files = append(builtIn, files...)
	}
	if err != nil {
		return nil, err
	}
	suite, err := f.loadWithSearch(append(named, files...), a)
	if err != nil {
		return nil, err
	}
	err = f.rubric.Check(suite.Blanks())
	if err != nil || !f.console {
		return suite, err
	}
	leftOut, err := suite.KeepForConsoles()
	if leftOut > 0 {
		fmt.Fprintf(os.Stderr, "Console mode leaves out %s for every submission.\n", textfile.Count(leftOut, "scenario"))
	}
	return suite, err
}

// loadWithSearch adds the rubric's search, and what that has found in the class.
func (f *suiteFlags) loadWithSearch(files []*textfile.File, a *assignment.Assignment) (*steps.Suite, error) {
	search := f.rubric.Search()
	if search == nil {
		return steps.Load(files, a, f.scriptsDir)
	}
	feature, err := steps.SearchFeature(a, search.Runs, search.Points)
	var finds []*textfile.File
	if err == nil && f.store != nil {
		finds, err = steps.ReadFiles(f.store.Finds())
	}
	if err != nil {
		return nil, err
	}
	suite, err := steps.Load(slices.Concat(files, []*textfile.File{feature}, finds), a, f.scriptsDir)
	if err != nil {
		return nil, err
	}
	var skip []int
	for _, c := range suite.Cases {
		if f.store != nil && slices.Contains(c.Tags, scenarios.StruckTag) && f.store.RunOf(c.File) > 0 {
			skip = append(skip, f.store.RunOf(c.File))
		}
	}
	return suite, suite.SetSearch(search.Seed, skip)
}

// referenceFor gives what opens the implementation that must pass a search's finds, or nil.
func referenceFor(ctx context.Context, submission *runner.Submission, a *assignment.Assignment, settings trial.Settings) func() *trial.Session {
	reference, err := catalog.OpenReference(a.Name)
	if submission.IsSolution || reference == nil || err != nil {
		return nil
	}
	return sync.OnceValue(func() *trial.Session { return trial.Open(ctx, reference, settings) })
}

// inputs lists the course's files that a suite comes from.
func (f *suiteFlags) inputs(suite *steps.Suite, paths []string) []string {
	inputs := slices.Concat(onDisk(f.sources(paths)), suite.Files(), f.rubric.Files())
	if f.scriptsDir != "" {
		inputs = append(inputs, f.scriptsDir)
	}
	return inputs
}

func (f *suiteFlags) choose(suite *steps.Suite, paths []string) error {
	err := suite.SelectLines(f.sources(paths))
	if err != nil {
		return err
	}
	return suite.SelectAny(f.tags, f.names)
}

// playRound is how grading runs features.
func playRound(ctx context.Context, round grading.Round) error {
	suite, err := steps.Unpack(round.Suite)
	switch {
	case err != nil:
		return err
	case round.Attendance != nil:
		return attendInWorker(ctx, round, suite.Cases[0])
	}
	suite.RunSome(ctx, round.Indexes, steps.Plan{
		Session: round.Session, Reference: round.Reference, Finished: round.Finished, Flags: round.Flags, Elsewhere: true, CountsAll: round.CountsAll,
	})
	return nil
}

func gradingSuite(suite *steps.Suite) (grading.Suite, error) {
	if err := suite.Problems().Err(); err != nil {
		return grading.Suite{}, err
	}
	printProblems(suite.Undue())
	packed, err := suite.Pack()
	graded := grading.Suite{Blanks: suite.Blanks(), Packed: packed}
	for place, c := range suite.Cases {
		graded.Scenarios = append(graded.Scenarios, c.Scenario)
		if !c.BuiltIn {
			graded.Own = append(graded.Own, place)
		}
	}
	return graded, err
}
