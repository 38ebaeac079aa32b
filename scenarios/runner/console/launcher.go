package console

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/launcher"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// launcherQuiet without a new child shows that a launcher has started all that it will at once.
	launcherQuiet = 300 * time.Millisecond
	// A launcher that has done nothing for promptQuiet may be asking for the config's path.
	promptQuiet = 2 * time.Second
	// launchFactor times the patience is allowed for all children to be started.
	launchFactor = 3
	// dayMargin keeps a launcher's own start within the day.
	dayMargin = 2 * time.Minute
	// maxChanged bounds the files of a launcher that are rewritten for each server.
	maxChanged = 200
)

func (r *consoleRun) launcherDir() tree.Path {
	return tree.At(filepath.Join(r.dir, "launcher"))
}

// runLauncher returns each member's child, and the files that the launcher wrote.
func (r *consoleRun) runLauncher(ctx context.Context) (map[string]launcher.Child, []string, error) {
	err := intercept.Available()
	if err != nil {
		return nil, nil, (&evidence.Halt{Kind: evidence.NoInterception, Error: err.Error()}).Err()
	}
	for err == nil && time.Now().Add(dayMargin).Day() != time.Now().Day() {
		err = process.Sleep(ctx, time.Second)
	}
	if err != nil {
		return nil, nil, err
	}
	trial, dir, err := r.prepareTrial(ctx)
	if err != nil {
		return nil, nil, err
	}
	project := r.project(r.launcherDir())
	record := &process.Record{Role: evidence.LauncherRole, Command: trial.Command, Output: process.NewOutput(func() int { return 0 })}
	record.AbortOnFlood(r.abort)
	before := smallFiles(project)
	r.launched = time.Now()
	// A shell stays after the launcher, so that the terminals which it has just opened are not ended with it.
	staying := append([]string{"/bin/sh", "-c", `"$@"; echo "` + launcherEnded + ` $?"; exec sleep 3600`, "sh"}, trial.Command...)
	var ended atomic.Bool
	record.Output.OnLine = func(line string) { ended.CompareAndSwap(false, strings.Contains(line, launcherEnded)) }
	running, err := r.Jail.Shared(r.launcherDir().Anchor).Start(process.Spec{
		Command: staying, Dir: dir, Env: trial.Env, Output: record.Output, Terminal: true, Intercept: trial.Handle,
	})
	if err != nil {
		return nil, nil, err
	}
	r.processes.Store(&[]*process.Process{running})
	children, missing := r.awaitChildren(ctx, trial, running, &ended)
	running.Stop()
	r.processes.Store(&[]*process.Process{})
	if ctx.Err() != nil {
		return nil, nil, context.Cause(ctx)
	}
	if missing != nil {
		halt := evidence.Halt{Kind: evidence.NotLaunched, Subject: fmt.Sprintf("%s (%s)", missing.ID, missing.Role)}
		for _, child := range trial.Children() {
			halt.Children = append(halt.Children, child.Command)
		}
		return nil, nil, record.Halt(halt)
	}
	var changed []string
	for name, digest := range smallFiles(project) {
		if digest != before[name] && len(changed) < maxChanged {
			changed = append(changed, name)
		}
	}
	return children, changed, nil
}

const launcherEnded = "[the launcher ended with status]"

func (r *consoleRun) prepareTrial(ctx context.Context) (trial *launcher.Trial, dir string, err error) {
	project := r.project(r.launcherDir())
	toolsDir := r.launcherDir().Join(".tools")
	trial = &launcher.Trial{Tools: toolsDir.String()}
	trial.Folder, err = r.copyTo(r.Submission.Dir, r.launcherDir())
	if err != nil {
		return nil, "", err
	}
	tools, err := launcher.WriteTools(toolsDir)
	err = errors.Join(err, r.chooseStart(ctx))
	if err == nil {
		err = r.write(project, r.files(nil))
	}
	trial.Folder.Known = append(trial.Folder.Known, tools...)
	// Windows looks for a program in the present folder too, and a path with backslashes is one name here.
	trial.Env = append(r.environment(r.launcherDir()), "PATH="+strings.Join([]string{trial.Tools, os.Getenv("PATH"), "."}, string(filepath.ListSeparator)))
	for _, m := range r.members {
		trial.Members = append(trial.Members, launcher.Member{ID: m.ID, Role: m.Role, Port: m.port.Number})
	}
	for _, word := range r.way.Launcher {
		trial.Command = append(trial.Command, r.placeholders(r.members[0], nil, project.String()).Replace(word))
	}
	dir = trial.Folder.Resolve(project.String(), r.way.WorkDir)
	trial.Command = launcher.Direct(trial.Folder, dir, trial.Command)
	return trial, dir, err
}

// awaitChildren also gives the first member for which there is none.
func (r *consoleRun) awaitChildren(ctx context.Context, trial *launcher.Trial, running *process.Process, ended *atomic.Bool) (map[string]launcher.Child, *member) {
	load := func() process.Load {
		all := running.Load()
		// The children are stopped, which would look like waiting for the machine.
		all.Busy = all.Busy && len(trial.Children()) == 0
		return all
	}
	patient, cancel := process.WithPatience(ctx, launchFactor*r.Patience, load)
	defer cancel()
	count, active, prompted := 0, time.Now(), false
	for {
		over := process.Sleep(patient, clock.WallTick) != nil
		if len(trial.Children()) > count || load().Busy {
			count, active = len(trial.Children()), time.Now()
		}
		children, quiet := trial.Match(), time.Since(active)
		lacking := slices.IndexFunc(r.members, func(m *member) bool {
			return m.started && r.way.Run[m.Role] == nil && children[m.ID].Command == nil
		})
		switch {
		case lacking < 0 && (over || count == len(r.members) || quiet > launcherQuiet):
			return children, nil
		case over || ended.Load() && quiet > promptQuiet && !load().Busy:
			return nil, r.members[lacking]
		case count == 0 && quiet > promptQuiet && !prompted:
			running.Type(r.project(r.launcherDir()).Join(r.console.Config).String())
			prompted = true
		}
	}
}

// smallFiles gives a digest of each text in which a launcher might write.
func smallFiles(dir tree.Path) map[string][sha256.Size]byte {
	digests := map[string][sha256.Size]byte{}
	_ = dir.Walk(func(file tree.Path, info fs.FileInfo) error {
		if !info.Mode().IsRegular() || info.Size() > maxRewritten {
			return nil
		}
		content, _ := file.Head(maxRewritten)
		if utf8.Valid(content) {
			digests[file.From(dir)] = sha256.Sum256(content)
		}
		return nil
	})
	return digests
}
