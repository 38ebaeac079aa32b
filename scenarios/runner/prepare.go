package runner

import (
	"context"
	"maps"
	"runtime"
	"slices"

	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const maxAnswerBytes = 100 << 10

// PrepareStarts does once, after the build, what each start of a server would do again. It gives up quietly, since the servers
// start without it too. It must come before any run.
func (r *Runner) PrepareStarts(ctx context.Context) {
	s := r.Submission
	if s.Console != nil || runtime.GOOS != "linux" {
		return
	}
	var commands [][]string
	for _, role := range slices.Sorted(maps.Keys(s.Run)) {
		if !s.lent[role] {
			r.shortcuts[role] = r.askForShortcut(ctx, s.Run[role])
			commands = append(commands, s.Run[role])
		}
	}
	// Outside the sandbox, Python keeps its own cache.
	if r.Jail != nil && commands != nil {
		compile := toolchain.CompilePython(s.Dir, commands)
		if compile != nil {
			r.runToEnd(ctx, r.Jail.Build(), process.Spec{Command: compile})
		}
	}
}

func (r *Runner) askForShortcut(ctx context.Context, command []string) []string {
	shortcut := toolchain.ShortcutFor(r.Submission.Dir, command)
	if shortcut == nil {
		return nil
	}
	file := r.Submission.Dir.Join(toolchain.AnswerFile)
	_ = file.Remove()
	defer func() { _ = file.Remove() }()
	asked := r.runToEnd(ctx, r.Jail.Build(), process.Spec{Command: shortcut.Question})
	answer, err := file.Head(maxAnswerBytes)
	if asked.Halt != nil || err != nil || len(answer) == maxAnswerBytes {
		return nil
	}
	return shortcut.Command(answer)
}

// commandOf still has its placeholders.
func (r *Runner) commandOf(role string) []string {
	if r.shortcuts[role] != nil {
		return r.shortcuts[role]
	}
	return r.Submission.Run[role]
}
