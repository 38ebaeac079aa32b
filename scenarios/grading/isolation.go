package grading

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// tryIsolation returns why servers cannot have networks and folders of their own here, or "".
func (c *Class) tryIsolation(ctx context.Context, trial sandbox.Cell) string {
	if c.Sandbox.Off {
		return "there was no sandbox"
	}
	j := &job{Settings: Settings{TimeLimit: time.Minute}, Sandbox: c.Sandbox, Cell: trial, Executable: c.executable, Isolates: true, Trial: true}
	err := j.run(ctx, func(message) {})
	if err != nil {
		return "this machine cannot separate them (" + textfile.Shorten(err.Error(), 200) + ")"
	}
	return ""
}
