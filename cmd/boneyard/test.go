package main

import (
	"runtime"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/features"
	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

type testFlags struct {
	judging
	assignment, tags, name, scriptsDir string
	jobs                               int
}

func testCommand() *cobra.Command {
	var f testFlags
	cmd := &cobra.Command{
		Use:   "test [FEATURE or DIR...]",
		Short: "Run features against one submission, and score it",
		Long:  "Run features against one submission, and score it. Without arguments the built-in suite runs.",
		Example: "  boneyard test\n" +
			"  boneyard test --submission ./my-bank --tags @checkpoint\n" +
			"  boneyard test exam/failover.feature --name frozen",
		RunE: f.run,
	}
	f.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.assignment, "assignment", "", "the assignment's `name` (default: the submission's, else boneybank)")
	flags.StringVar(&f.tags, "tags", "", "run only the scenarios that match this `expression`, such as \"@final && ~@cleanup\"")
	flags.StringVar(&f.name, "name", "", "run only the scenarios with this `text` in their name")
	flags.StringVar(&f.scriptsDir, "scripts", "", "a further `folder` to search for client scripts")
	flags.IntVar(&f.jobs, "jobs", min(runtime.GOMAXPROCS(0), 4), "how many scenarios run at once")
	return cmd
}

func (f *testFlags) run(cmd *cobra.Command, paths []string) error {
	if f.jobs < 1 || f.jobs > 256 {
		return textfile.Hintf("about one for each core is right", "--jobs must be from 1 to 256")
	}
	submission, a, err := f.submission(f.assignment)
	if err != nil {
		return err
	}
	suite, err := f.loadSuite(paths, a)
	if err != nil {
		return err
	}
	printProblems(suite.Problems())
	ctx := cmd.Context()
	report := &scenarios.Report{Submission: submission.Name, Assignment: a.Name}
	return f.judge(ctx, report, len(suite.Cases), func(terminal *reports.Terminal) []scenarios.Result {
		return suite.Run(ctx, steps.Plan{Submission: submission, Options: f.options, Jobs: f.jobs, Started: terminal.Started,
			Finished: func(result scenarios.Result) {
				if ctx.Err() == nil {
					terminal.Finished(result)
				}
			}})
	})
}

func (f *testFlags) loadSuite(paths []string, a *assignment.Assignment) (*steps.Suite, error) {
	files, err := steps.ReadFiles(paths)
	if len(paths) == 0 {
		files, err = features.Suite(a.Name)
	}
	if err != nil {
		return nil, err
	}
	suite, err := steps.Load(files, a, f.scriptsDir)
	if err != nil {
		return nil, err
	}
	return suite, suite.Select(f.tags, f.name)
}
