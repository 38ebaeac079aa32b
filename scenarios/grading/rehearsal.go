package grading

import (
	"context"
	"errors"
	"fmt"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ErrNoSandbox says that Rehearse ran nothing, because this machine has no sandbox.
var ErrNoSandbox = errors.New("there was no sandbox")

// Rehearse runs some scenarios on one submission as Grade would, and stores nothing. It needs only the
// class's Settings, Assignment, Suite and Sandbox, and runs Jobs scenarios at once. It returns a report's Sharing.
func (c *Class) Rehearse(ctx context.Context, submission *runner.Submission, rounds [2][]int, finished func(int, scenarios.Result)) (string, error) {
	defer func() { tree.Remove(c.scratch) }()
	err := c.prepare(ctx, "boneyard-test-")
	if err != nil && c.Sandbox.IsMissing() {
		return "", fmt.Errorf("%w: %w", ErrNoSandbox, err)
	}
	if err != nil {
		return "", err
	}
	cell, err := sandbox.NewCell(c.scratch)
	if err != nil {
		return "", err
	}
	err = tree.Copy(submission.Dir, cell.Work())
	if err != nil {
		return "", err
	}
	sharing := c.sharing
	j := &job{
		Settings: c.Settings, Sandbox: c.Sandbox, Cell: cell, Executable: c.executable, Dir: cell.Work(), Manifest: submission.Manifest,
		Assignment: c.Assignment, Suite: c.Suite.Packed, Rounds: rounds, Isolates: sharing == "", Jobs: c.Jobs,
	}
	if c.Fetch {
		copied, _ := runner.ParseSubmission(j.Manifest, j.Dir, termsFor(c.Assignment))
		failure := j.fetch(ctx, copied)
		if failure != nil {
			return "", textfile.Hintf("check the network, and the settings of your mirrors", "the dependencies could not be fetched: %s %s", failure.Message, failure.Detail)
		}
	}
	return sharing, j.run(ctx, func(m message) {
		if m.Result != nil {
			finished(m.Index, *m.Result)
		}
	})
}
