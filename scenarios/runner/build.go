package runner

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

// DefaultBuildTime is how long a build may take.
const DefaultBuildTime = 10 * time.Minute

// Build runs the build command, which there must be. A careful one mends Windows paths. That comes second, since
// links in another case can mislead a build that was written on Linux.
func (r *Runner) Build(ctx context.Context, careful bool) evidence.Run {
	s := r.Submission
	switch {
	case s.Console != nil:
		return r.buildAsOnWindows(ctx)
	case careful:
		return r.buildWithWindowsPaths(ctx, nil)
	}
	return r.runToEnd(ctx, r.Jail.Build(), process.Spec{Command: s.Build})
}

// Control runs a command of Boneyard's choice where a build would run, or else a server, and under the same limits.
func (r *Runner) Control(ctx context.Context, command []string, asBuild bool) evidence.Run {
	if asBuild {
		return r.runToEnd(ctx, r.Jail.Build(), process.Spec{Command: command})
	}
	dir, err := tree.NewTemp(FolderPrefix)
	defer tree.Discard(dir)
	var view *sandbox.View
	if err == nil {
		view, err = r.Jail.Server(dir)
	}
	if err != nil {
		return evidence.Run{Halt: evidence.HaltOf(ctx, err)}
	}
	defer view.Close()
	return r.runToEnd(ctx, view, process.Spec{Command: command})
}

func (r *Runner) buildWithWindowsPaths(ctx context.Context, env []string) evidence.Run {
	s := r.Submission
	folder := &intercept.WindowsFolder{Root: s.Dir, Shows: r.Jail.Shows}
	// A link that stayed would show a folder's files twice to the next build.
	defer folder.Undo()
	return r.runToEnd(ctx, r.Jail.Build(), process.Spec{Command: s.Build, Env: env, Intercept: folder.Handler()})
}

// buildAsOnWindows builds a submission that was written for the students' own machines, and for an older .NET.
func (r *Runner) buildAsOnWindows(ctx context.Context) evidence.Run {
	dir := r.Submission.Dir
	if toolchain.HasDotnetProjects(dir) {
		targets := dir.Join(toolchain.DotnetTargetsFile)
		err := cmp.Or(targets.Remove(), targets.Write(toolchain.DotnetTargets))
		if err != nil {
			return evidence.Run{Halt: evidence.HaltOf(ctx, err)}
		}
		defer func() { _ = targets.Remove() }()
	}
	// One compiler for all projects saves much time. Outside a sandbox, another build could end it.
	sharesCompiler := "UseSharedCompilation=" + strconv.FormatBool(r.Jail.Isolates())
	built := r.buildWithWindowsPaths(ctx, append(toolchain.DotnetBuildEnvironment(dir, false), sharesCompiler))
	if built.Halt.Is(evidence.BuildFailed) && toolchain.MissesDotnetFramework(built.Halt.Process.Output) {
		return r.buildWithWindowsPaths(ctx, append(toolchain.DotnetBuildEnvironment(dir, true), sharesCompiler))
	}
	return built
}

func (r *Runner) runToEnd(ctx context.Context, view *sandbox.View, spec process.Spec) evidence.Run {
	running, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	record := &process.Record{Role: evidence.BuildRole, Command: spec.Command, Output: process.NewOutput(func() int { return 0 })}
	record.AbortOnFlood(abort)
	spec.Dir = r.Submission.Dir.String()
	spec.Command = r.Submission.withJDK(spec.Command)
	spec.Env = slices.Concat(inherited(), pairsOf(r.Submission.toolSettings()), spec.Env)
	spec.Output = record.Output
	// Servers on the wall clock cannot wait for the builds of the class.
	spec.Yields = r.Submission.Console != nil
	started, err := view.Start(spec)
	if err != nil {
		return evidence.Run{Halt: evidence.HaltOf(ctx, err)}
	}
	defer started.Stop()
	machine := r.Guard(running, abort, nil, func() []*process.Process { return []*process.Process{started} })
	patient, cancel := process.WithPatience(running, r.BuildTime, started.Load)
	defer cancel()

	select {
	case <-started.Done():
		if !started.Exit().Success() {
			err = record.Ended(evidence.BuildFailed, started.Exit(), 0)
		}
	case <-patient.Done():
		err = record.Halt(evidence.Halt{Kind: evidence.BuildTimedOut, Waited: r.BuildTime})
	}
	history := &scenarios.History{Processes: []scenarios.Process{record.Printed()}}
	return evidence.Run{History: history, Halt: evidence.HaltOf(ctx, cmp.Or(context.Cause(running), err)), Machine: machine()}
}

// CanMendPaths says why this machine cannot make the paths of a program for Windows work, or gives nil.
func CanMendPaths() error {
	if runtime.GOOS == "windows" {
		return nil
	}
	return intercept.Available()
}
