package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/steps/convert"
)

type runFlags struct {
	judging
	reading convert.Reading
}

func runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Run one original config or YAML scenario and check it",
		Example: "  boneyard run config.txt\n" +
			"  boneyard run config.txt --submission ./my-bank --script deposits.txt --once",
		Args: takes(cobra.ExactArgs(1)), RunE: f.run,
	}
	f.addFlags(cmd)
	addReadingFlags(cmd, &f.reading)
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, args []string) error {
	s, err := f.load(args[0])
	if err != nil {
		return err
	}
	submission, a, err := f.submission(s.Assignment)
	if err != nil {
		return err
	}
	release, err := f.claim(args[0], f.reading.Scripts.StandIn, f.reading.Scripts.Dir)
	if err != nil {
		return err
	}
	defer release()
	ctx := cmd.Context()
	result, terminal := scenarios.Result{Name: s.Name, MaxScore: 1}, reports.NewTerminal(os.Stdout, 1)
	report := newReport(submission, a, result)
	isJudged := false
	verdict := f.judge(ctx, report, nil, terminal, func(live *reports.Live) {
		terminal.Started(s.Name)
		session := trial.Open(ctx, submission, trial.Settings{Options: f.options})
		result = session.Judge(ctx, trial.Request{Assignment: a, Scenario: s})
		result.File = args[0]
		result.Repeat = append([]string{"boneyard", "run", args[0]}, givenFlags(cmd, "submission", "reference", "assignment", "script", "scripts", "once", "checkpoint", "patience", "realtime", "jitter", "jitter-seed")...)
		isJudged = ctx.Err() == nil
		if isJudged {
			terminal.Finished(result)
			live.Add(0, result)
		}
	})
	if !isJudged {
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

func (f *runFlags) load(path string) (*scenarios.Scenario, error) {
	source, problems := convert.Read(path, f.reading)
	switch {
	case source == nil:
		return nil, problems
	case source.Form == convert.Feature:
		return nil, textfile.Hintf("use boneyard test", "%s is a feature", path)
	case source.Scenarios == nil:
		return nil, textfile.Hintf("name a config; --script takes a script", "%s is a %s", path, source.Form)
	}
	printProblems(append(problems, source.Undue()...))
	return source.Scenarios[0], nil
}
