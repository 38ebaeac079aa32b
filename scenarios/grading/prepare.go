package grading

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// prepare copies the executable to where the sandbox's user can run it, and tries the sandbox. Close must follow.
func (c *Class) prepare(ctx context.Context, prefix string) (err error) {
	c.scratch, err = tree.NewTemp(prefix)
	if err == nil {
		err = os.Chmod(c.scratch, 0o711)
	}
	if err != nil {
		return err
	}
	given := c.Sandbox.Env
	c.Sandbox.Env = fetch.Withhold(given)
	c.Sandbox.Course = append(c.Sandbox.Course, c.courseFiles()...)
	err = c.Sandbox.Check(ctx, c.scratch)
	if err != nil {
		return err
	}
	c.executable, err = c.Sandbox.Install(c.scratch)
	if err != nil {
		return err
	}
	version, err := tree.At(filepath.Dir(c.executable)).Digest()
	if err == nil && c.Fetch {
		c.registries, err = fetch.FindRegistries(ctx, append(os.Environ(), given...), c.Mirrors, filepath.Dir(c.executable))
	}
	if err != nil {
		return err
	}
	c.sharing = c.tryIsolation(ctx)
	c.takeDigests(version, given)
	return nil
}

// Close removes the class's temporary files.
func (c *Class) Close() {
	tree.Discard(c.scratch)
}

// courseFiles lists those that the class itself knows of.
func (c *Class) courseFiles() []string {
	paths := append(c.Rubric.Files(), c.Store.Dir)
	if c.Enrolment != "" {
		paths = append(paths, c.Enrolment)
	}
	for _, e := range c.Roster {
		paths = append(paths, e.Files()...)
	}
	a, err := catalog.Find(c.Assignment)
	if err == nil && a.Contract != nil && a.Contract.Reference != "" {
		paths = append(paths, a.Contract.Reference)
	}
	return slices.Compact(slices.Sorted(slices.Values(paths)))
}

func (c *Class) takeDigests(version string, env []string) {
	c.settingsDigest = digestOf(version, c.Settings, c.Sandbox.Off, c.sharing == "", c.Sandbox.Exposed, env, catalog.Source(c.Assignment))
	c.digestSuite()
}

func (c *Class) digestSuite() {
	manifest := ""
	if c.Manifest != nil {
		manifest = c.Manifest.Text
	}
	c.suiteDigest = digestOf(c.settingsDigest, c.Suite.Scenarios, manifest)
}

// tryIsolation returns why servers cannot have networks and folders of their own here, or "".
func (c *Class) tryIsolation(ctx context.Context) string {
	if c.Sandbox.Off {
		return "there was no sandbox"
	}
	cell, err := sandbox.NewCell(c.scratch)
	defer cell.Remove()
	if err == nil {
		err = c.Sandbox.Hand(cell)
	}
	if err == nil {
		j := &job{Settings: Settings{TimeLimit: time.Minute}, Sandbox: c.Sandbox, Cell: cell, Executable: c.executable, Isolates: true, Trial: true}
		err = j.run(ctx, func(message) {})
	}
	if err != nil {
		return "this machine cannot separate them (" + textfile.Shorten(err.Error(), 200) + ")"
	}
	return ""
}
