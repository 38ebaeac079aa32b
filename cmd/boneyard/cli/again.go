package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/saves"
	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

var errNothingFailed = errors.New("none of these scenarios failed in the last run")

// keepFailed selects by the last report in the output folder. That has one entry for all hidden scenarios.
func (f *testFlags) keepFailed(suite *steps.Suite) error {
	path := filepath.Join(f.out, scenarios.ReportFile)
	_, err := os.Stat(path)
	if err != nil {
		return textfile.Hintf("run once without it, or name that run's folder with --out", "--failed needs the report of an earlier run, and there is no %s", path)
	}
	stored, err := reports.Open(path)
	if err != nil {
		return err
	}
	failed := stored.Failed()
	suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool {
		now := scenarios.Result{Tags: c.Tags}
		f.rubric.Label(&now)
		return !stored.LeftOut(c.Feature, c.Name) && !slices.ContainsFunc(failed, func(r scenarios.Result) bool {
			return r.Name == c.Name && r.Feature == c.Feature || r.Hidden && r.Steps == nil && now.Hidden
		})
	})
	if len(suite.Cases) == 0 {
		return errNothingFailed
	}
	return nil
}

func (f *testFlags) noteBuilt() {
	if f.built != nil {
		f.built()
	}
}

// runOnEachSave ends only by an interrupt. A save ends the run that is under way.
func (f *testFlags) runOnEachSave(cmd *cobra.Command, paths []string) error {
	ctx := cmd.Context()
	for ctx.Err() == nil {
		files := saves.Watch(slices.Concat(onDisk(f.sources(paths)), []string{f.chosenDir(), f.rubricFile, f.scriptsDir}), f.out)
		running, stop := context.WithCancel(ctx)
		f.built = sync.OnceFunc(func() {
			files.IgnoreNew()
			go func() {
				files.Await(running)
				stop()
			}()
		})
		err := f.runOnce(running, cmd, paths)
		f.built()
		if running.Err() == nil {
			printError(causeOf(err))
			fmt.Println("\nWaiting for a file to be saved. Press Ctrl-C to stop.")
		}
		<-running.Done()
		if ctx.Err() == nil {
			fmt.Println("\nA file was saved. Running again.")
		}
	}
	return nil
}

// causeOf is nil for an error that the output has explained.
func causeOf(err error) error {
	exit := exitError{cause: err}
	errors.As(err, &exit)
	return exit.cause
}
