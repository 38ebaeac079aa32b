package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/build"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps"
	"github.com/boneyard/boneyard/system/mutants/bugs"
)

// bugsPatience is short, since the mutants are quick and many of them never answer.
const bugsPatience = 2 * time.Second

type bugsFlags struct {
	suiteFlags
	chosen []string
	// keep is a folder for the mutants, or "".
	keep    string
	options runner.Options
	suite   *steps.Suite
}

func bugsCommand() *cobra.Command {
	var f bugsFlags
	cmd := &cobra.Command{
		Use: "bugs [FEATURE or DIR...]", Short: "Say which of the assignment's known bugs each scenario catches",
		Long: "Run features against the assignment's known bugs, and say which each scenario catches. This needs Go, which compiles them.\n" +
			"The exit status is 1 if some scenario catches none.",
		Example: "  boneyard bugs exam.feature\n  boneyard bugs exam.feature --bug no-cleanup", RunE: f.run,
	}
	f.addSuiteFlags(cmd, "scenarios run")
	cmd.Flags().StringArrayVar(&f.chosen, "bug", nil, "try only the bug of this `name`; may be repeated")
	cmd.Flags().StringVar(&f.keep, "keep", "", "leave each bug as a submission in this new `folder`")
	cmd.Flags().DurationVar(&f.options.Patience, "patience", bugsPatience, "how long an answer that is due may take")
	return cmd
}

func (f *bugsFlags) run(cmd *cobra.Command, paths []string) error {
	ctx := cmd.Context()
	err := f.load(cmd, paths)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "boneyard-bugs-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	mutants, err := f.findMutants(ctx, scratch)
	if err == nil {
		err = f.checkReference(ctx)
	}
	caught := map[*steps.Case][]string{}
	for i := 0; i < len(mutants) && err == nil; i++ {
		fmt.Fprintf(os.Stderr, "[%d/%d] %s\n", i+1, len(mutants), mutants[i].Name)
		dir := filepath.Join(scratch, "mutant")
		if f.keep != "" {
			dir = filepath.Join(f.keep, mutants[i].Name)
		}
		err = f.try(ctx, mutants[i], dir, caught)
	}
	switch {
	case ctx.Err() != nil:
		return exitError{exitIncomplete, errors.New("interrupted")}
	case err != nil:
		return err
	}
	for _, c := range f.suite.Cases {
		fmt.Printf("%s (%s:%d) catches %d of %s\n", textfile.Printable(c.Name), textfile.Printable(c.File), c.Line, len(caught[c]), textfile.Count(len(mutants), "known bug"))
		for _, line := range caught[c] {
			fmt.Println("   ", textfile.Printable(line))
		}
	}
	if len(caught) < len(f.suite.Cases) {
		return exitError{status: exitFail}
	}
	return nil
}

func (f *bugsFlags) load(cmd *cobra.Command, paths []string) error {
	err := f.loadRubric(cmd)
	if err != nil {
		return err
	}
	kept, _ := os.ReadDir(f.keep)
	if len(kept) > 0 {
		return textfile.Hintf("name a new folder", "%s is not empty", f.keep)
	}
	a, err := catalog.Open(f.assignment)
	if err == nil {
		f.suite, err = f.loadWhole(paths, a)
	}
	if err == nil {
		err = f.choose(f.suite, paths)
	}
	if err != nil {
		return err
	}
	return f.suite.Problems().Err()
}

// findMutants works on a copy of the source, since Go replaces no file in its cache of modules.
func (f *bugsFlags) findMutants(ctx context.Context, scratch string) ([]bugs.Mutant, error) {
	root, _ := filepath.EvalSymlinks(scratch)
	err := build.CopySource(ctx, root)
	if err != nil {
		return nil, err
	}
	all, err := bugs.Load(root)
	all = slices.DeleteFunc(all, func(m bugs.Mutant) bool { return f.casesOf(m.Assignment) == nil })
	var names []string
	for _, m := range all {
		names = append(names, m.Name)
	}
	for _, name := range f.chosen {
		if !slices.Contains(names, name) {
			return nil, textfile.Hintf("the nearest is "+textfile.Nearest(name, names), "no known bug is called %q", name)
		}
	}
	if err == nil && names == nil {
		return nil, textfile.Hintf("run boneyard test on wrong submissions of your own", "%s has no known bugs", f.suite.Cases[0].Assignment.Title)
	}
	return slices.DeleteFunc(all, func(m bugs.Mutant) bool { return f.chosen != nil && !slices.Contains(f.chosen, m.Name) }), err
}

func (f *bugsFlags) casesOf(assignment string) (places []int) {
	for place, c := range f.suite.Cases {
		if c.Assignment.Name == assignment {
			places = append(places, place)
		}
	}
	return places
}

// checkReference refuses a scenario that would catch every bug, since it fails a right program too.
func (f *bugsFlags) checkReference(ctx context.Context) error {
	reference, _, err := catalog.OpenSubmission("", f.suite.Cases[0].Assignment.Name)
	if err != nil {
		return err
	}
	var problems textfile.Problems
	for _, result := range f.suite.Run(ctx, steps.Plan{Session: f.open(ctx, reference)}) {
		if result.Verdict != scenarios.Pass {
			problems = append(problems, textfile.Problem{
				File: result.File, Line: result.Line, Cause: "the reference does not pass this scenario", Hint: "see why with boneyard test --reference",
			})
		}
	}
	return problems.Err()
}

func (f *bugsFlags) open(ctx context.Context, submission *runner.Submission) *trial.Session {
	return trial.Open(ctx, submission, trial.Settings{Options: f.options, Jobs: f.jobs, Overlap: true})
}

// try adds a line to each scenario that a mutant fails.
func (f *bugsFlags) try(ctx context.Context, m bugs.Mutant, dir string, caught map[*steps.Case][]string) error {
	err := m.Build(ctx, dir)
	if err != nil {
		return fmt.Errorf("the bug %s could not be compiled: %w", m.Name, err)
	}
	submission, _, err := catalog.OpenSubmission(dir, m.Assignment)
	if err != nil {
		return err
	}
	f.suite.RunSome(ctx, f.casesOf(m.Assignment), steps.Plan{Session: f.open(ctx, submission), Finished: func(place int, result scenarios.Result) {
		c := f.suite.Cases[place]
		switch result.Verdict {
		case scenarios.Pass:
		case scenarios.Fail:
			caught[c] = append(caught[c], fmt.Sprintf("%s, by the rule %s: %s", m.Name, result.Findings[0].Rule, m.Bug))
		default:
			fmt.Fprintln(os.Stderr, textfile.Printable(fmt.Sprintf("%q could not be judged on %s: %s", c.Name, m.Name, result.Findings[0].Message)))
		}
	}})
	return ctx.Err()
}
