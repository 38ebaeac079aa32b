package grading

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// PrepareRehearsal readies the sandbox for Rehearse, and returns a report's Sharing. It needs only the class's Settings,
// Assignment, Rubric and Sandbox, and the folder of the Store. Close must follow.
func (c *Class) PrepareRehearsal(ctx context.Context) (sharing string, err error) {
	err = c.prepare(ctx, "boneyard-test-")
	return c.sharing, err
}

// Rehearse runs some scenarios of the Suite on one submission as Grade would, Jobs at once, and stores nothing.
func (c *Class) Rehearse(ctx context.Context, submission *runner.Submission, rounds [2][]int, finished func(int, scenarios.Result)) error {
	j, err := c.newRehearsal(ctx, submission)
	if err != nil {
		return err
	}
	j.Rounds = rounds
	return j.run(ctx, func(m message) {
		if m.Result != nil {
			finished(m.Index, *m.Result)
		}
	})
}

func (c *Class) newRehearsal(ctx context.Context, submission *runner.Submission) (*job, error) {
	cell, err := sandbox.NewCell(c.scratch)
	if err != nil {
		return nil, err
	}
	err = tree.Copy(submission.Dir, cell.Work(), c.isCourses())
	if err == nil {
		err = c.Sandbox.Hand(cell)
	}
	if err != nil {
		return nil, err
	}
	j := &job{
		Settings: c.Settings, Sandbox: c.Sandbox, Cell: cell, Executable: c.executable, Dir: cell.Work(), Manifest: submission.Manifest,
		Assignment: c.Assignment, Suite: c.Suite.Packed, Isolates: c.sharing == "", Jobs: c.Jobs, Fetched: c.Fetch,
	}
	if c.Fetch {
		copied, _ := runner.ParseSubmission(j.Manifest, j.Dir, termsFor(c.Assignment))
		failure, notes := j.fetch(ctx, copied, c.registries)
		if failure != "" {
			return nil, textfile.Hintf("check the network, and the settings of your mirrors", "the dependencies could not be fetched: %s",
				strings.Join(append(notes, failure), " "))
		}
	}
	return j, nil
}

// isCourses knows the features, their scripts and the last report, which may all lie among the submission's files.
func (c *Class) isCourses() func(fs.FileInfo) bool {
	out, _ := os.Stat(c.Store.Dir)
	var known []fs.FileInfo
	for _, path := range c.Sandbox.Course {
		info, err := os.Stat(path)
		if err == nil && (!info.IsDir() || os.SameFile(info, out)) {
			known = append(known, info)
		}
	}
	return func(info fs.FileInfo) bool {
		return slices.ContainsFunc(known, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
	}
}
