// Package saves notices when a person saves a file. The build and the servers write beside the sources, and no system says
// who has written a file. So it learns which files are a run's own output.
package saves

import (
	"context"
	"maps"
	"slices"
	"time"
)

const (
	pause = 250 * time.Millisecond
	// A file counts as output once it has changed during so many runs, with no whole run or wait between in which it behaved as a source.
	// One that has behaved so before needs more, since people save again while a run is under way.
	runsOfUnknown, runsOfSource = 2, 6
)

// habit is what is known of one file.
type habit struct {
	isSource, isOutput bool
	// runs counts those during which it has changed, and lastRun is the number of the latest.
	runs, lastRun int
}

// Files are those in some folders, and some single ones.
type Files struct {
	look   func(last snapshot) snapshot
	known  snapshot
	habits map[string]habit
	// run counts from 1. doubtful lists the files that were there before a run, and have since been taken for output.
	run      int
	doubtful []string
	// isEchoOfRun is set from the end of a run until the next look.
	isEchoOfRun bool
}

// Watch notes the contents as they are now, just before the first run. It passes over empty paths, and over one folder.
func Watch(roots []string, skipped string) *Files {
	return newFiles(scanner{roots, skipped}.scan)
}

func newFiles(look func(snapshot) snapshot) *Files {
	return &Files{look: look, known: look(nil), habits: map[string]habit{}, run: 1}
}

// AwaitDuringRun gives a file that was saved, or "" when the context is done.
func (f *Files) AwaitDuringRun(ctx context.Context) string {
	return await(ctx, f.savedDuringRun)
}

// AwaitWhileIdle is the same while nothing runs, when every change is a save.
func (f *Files) AwaitWhileIdle(ctx context.Context) string {
	return await(ctx, f.savedWhileIdle)
}

func await(ctx context.Context, saved func() string) (path string) {
	for path == "" {
		select {
		case <-ctx.Done():
			return ""
		case <-time.After(pause):
			path = saved()
		}
	}
	return path
}

// Catch ends a run that was stopped.
func (f *Files) Catch() {
	f.savedDuringRun()
	f.run++
}

// EndRun ends a whole run. It gives a file that was saved at the last moment, and those that are newly taken for output.
func (f *Files) EndRun() (saved string, doubtful []string) {
	saved = f.savedDuringRun()
	for path := range f.known {
		if f.habits[path].lastRun != f.run && !f.habits[path].isOutput {
			f.habits[path] = habit{isSource: true}
		}
	}
	f.run++
	f.isEchoOfRun = true
	doubtful, f.doubtful = f.doubtful, nil
	return saved, doubtful
}

func (f *Files) savedDuringRun() (saved string) {
	before := f.known
	for _, path := range f.changes() {
		h := f.habits[path]
		if h.lastRun != f.run {
			h.runs++
			h.lastRun = f.run
		}
		_, wasThere := before[path]
		switch {
		case h.isOutput:
		case !wasThere && !h.isSource:
			h.isOutput = true
		case h.runs >= runsOfSource, h.runs >= runsOfUnknown && !h.isSource:
			h.isOutput = true
			f.doubtful = append(f.doubtful, path)
		default:
			saved = path
		}
		f.habits[path] = h
	}
	return saved
}

func (f *Files) savedWhileIdle() (saved string) {
	for _, path := range f.changes() {
		// A log that takes Boneyard's own output grows by the line that says that it waits.
		if !f.habits[path].isOutput || !f.isEchoOfRun {
			f.habits[path] = habit{isSource: true}
			saved = path
		}
	}
	f.isEchoOfRun = false
	return saved
}

// changes lists the files that are new, gone or different since the last call.
func (f *Files) changes() (paths []string) {
	before := f.known
	f.known = f.look(before)
	both := maps.Clone(before)
	maps.Copy(both, f.known)
	for _, path := range slices.Sorted(maps.Keys(both)) {
		if before[path].sum != f.known[path].sum {
			paths = append(paths, path)
		}
	}
	return paths
}
