package cli

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/saves"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// runOnEachSave ends only by an interrupt. A save ends the run that is under way.
func (f *testFlags) runOnEachSave(cmd *cobra.Command, paths []string) error {
	ctx := cmd.Context()
	// The run reports a mistake in it.
	_ = f.loadRubric(cmd)
	files := saves.Watch(f.watched(paths), f.out)
	for ctx.Err() == nil {
		saved := f.runUntilSave(ctx, cmd, paths, files)
		if saved == "" && ctx.Err() == nil {
			saved = files.AwaitWhileIdle(ctx)
		}
		if saved != "" {
			f.notify("\n" + textfile.Printable(saved) + " was saved. Running again.")
		}
	}
	return nil
}

func (f *testFlags) watched(paths []string) []string {
	roots := slices.Concat(onDisk(f.sources(paths)), []string{f.chosenDir(), f.manifest, f.rubricFile, f.scriptsDir})
	a, err := catalog.Open(f.assignment)
	if err == nil && a.Contract != nil && a.Contract.Path != "" {
		// Its script and its contract mostly lie beside it.
		roots = append(roots, filepath.Dir(a.Contract.Path))
	}
	return roots
}

// runUntilSave gives the file that was saved, or "" if the run has ended first.
func (f *testFlags) runUntilSave(ctx context.Context, cmd *cobra.Command, paths []string, files *saves.Files) (saved string) {
	running, stop := context.WithCancel(ctx)
	var watching sync.WaitGroup
	watching.Go(func() {
		saved = files.AwaitDuringRun(running)
		stop()
	})
	err := f.runOnce(running, cmd, paths)
	if running.Err() == nil {
		printError(causeOf(err))
	}
	stop()
	watching.Wait()
	if saved != "" || ctx.Err() != nil {
		// What the run has written since is no save.
		files.Catch()
		return saved
	}
	saved, doubtful := files.EndRun()
	for _, path := range doubtful {
		f.notify(textfile.Printable(path) + " changes in every run, so it counts as the program's output. If you have changed it, save it again.")
	}
	if saved == "" {
		f.notify("\nWaiting for a file to be saved. Press Ctrl-C to stop.")
	}
	return saved
}

// causeOf is nil for an error that the output has explained.
func causeOf(err error) error {
	exit := exitError{cause: err}
	errors.As(err, &exit)
	return exit.cause
}
