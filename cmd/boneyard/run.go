package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

type runFlags struct {
	judging
	scripts config.Scripts
	once    bool
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Run one original config and check it",
		Example: "  boneyard run config.txt\n" +
			"  boneyard run config.txt --submission ./my-bank --script deposits.txt --once",
		Args: takes(cobra.ExactArgs(1)), RunE: f.run,
	}
	f.addFlags(cmd)
	addScriptFlags(cmd, &f.scripts)
	cmd.Flags().BoolVar(&f.once, "once", false, "run each script once instead of in a loop")
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, args []string) error {
	s, err := loadScenario(args[0], f.scripts)
	if err != nil {
		return err
	}
	submission, a, err := f.submission(s.Assignment)
	if err != nil {
		return err
	}
	for i := range s.Clients {
		s.Clients[i].Loop = s.Clients[i].Loop && !f.once
	}
	ctx := cmd.Context()
	report := &scenarios.Report{Submission: submission.Name, Assignment: a.Name}
	result := scenarios.Result{Name: s.Name, MaxScore: 1}
	verdict := f.judge(ctx, report, 1, func(terminal *reports.Terminal) []scenarios.Result {
		terminal.Started(s.Name)
		if result.Findings = submission.Prepare(ctx); result.Findings == nil {
			result = a.Judge(ctx, s, submission, f.options)
		}
		result.File = args[0]
		result.Conclude()
		terminal.Finished(result)
		return []scenarios.Result{result}
	})
	if report.Verdict == "" {
		return verdict
	}
	// Written even if empty, so that an earlier run's history is not taken for this one's.
	history := &scenarios.History{}
	if result.Run != nil {
		history = result.Run.History
	}
	if err := textfile.Write(filepath.Join(f.out, reports.HistoryFile), history.WriteLines); err != nil {
		return exitError{exitIncomplete, err}
	}
	return verdict
}

func loadScenario(path string, scripts config.Scripts) (*scenarios.Scenario, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	a, err := config.Detect(file, catalog.All())
	if err != nil {
		return nil, err
	}
	s, problems := config.Load(file, a, scripts)
	if s == nil {
		return nil, problems
	}
	printProblems(problems)
	return s, nil
}
