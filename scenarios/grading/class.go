package grading

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Suite is what a class is graded by.
type Suite struct {
	// Blanks holds a result without a verdict for each scenario.
	Blanks []scenarios.Result
	// Scenarios decide the verdicts; where their files lie does not.
	Scenarios []*scenarios.Scenario
	// Packed is for a worker's Round.
	Packed []byte
}

// Class is the grading of many submissions.
type Class struct {
	Settings
	Assignment string
	Suite      Suite
	Rubric     *Rubric
	// Manifest, if set, is for the submissions that have none.
	Manifest *textfile.File
	Roster   []Entry
	Shard    scenarios.Shard
	Sandbox  *sandbox.Sandbox
	Store    Store
	// Jobs is the number of submissions that are graded at once.
	Jobs int
	// Regrade grades unchanged work again.
	Regrade bool
	// Progress gets a submission's report so far, after each scenario. Done gets its last, and
	// whether that is one from an earlier run. They are called one at a time.
	Progress func(report *scenarios.Report, finished int)
	Done     func(report *scenarios.Report, graded scenarios.Graded, reused bool)

	mu                      sync.Mutex
	scratch                 string
	executable, suiteDigest string
}

func digestOf(values ...any) string {
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(values)
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// Grade grades the shard's submissions. Each result is stored as soon as it is there, so a run
// that is interrupted loses only the submissions that it was at.
func (c *Class) Grade(ctx context.Context) (*scenarios.Class, error) {
	unlock, err := c.Store.lock()
	if err != nil {
		return nil, err
	}
	defer unlock()
	defer func() { tree.Remove(c.scratch) }()
	if err := c.prepare(ctx); err != nil {
		return nil, err
	}
	class := &scenarios.Class{Assignment: c.Assignment, Shard: c.Shard, SuiteDigest: c.suiteDigest, RubricDigest: c.Rubric.digest()}
	var mine []Entry
	for place, e := range c.Roster {
		if class.Roster = append(class.Roster, e.Name); c.Shard.Has(place) {
			mine = append(mine, e)
		}
	}
	class.Submissions = make([]scenarios.Graded, len(mine))
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	var all sync.WaitGroup
	turns := make(chan struct{}, c.Jobs)
	for i := 0; i < len(mine) && ctx.Err() == nil; i++ {
		turns <- struct{}{}
		all.Go(func() {
			defer func() { <-turns }()
			var err error
			if class.Submissions[i], err = c.gradeOne(ctx, mine[i]); err != nil {
				abort(err)
			}
		})
	}
	if all.Wait(); ctx.Err() != nil {
		return nil, Incomplete{context.Cause(ctx)}
	}
	return class, c.Store.finish(class)
}

// prepare copies the executable to where the sandbox's user can run it, and tries the sandbox.
func (c *Class) prepare(ctx context.Context) (err error) {
	out, _ := filepath.Abs(c.Store.Dir)
	prefix := "boneyard-grade-" + digestOf(out)[:12] + "-"
	// The lock on the output folder is ours, so these are from a run that was killed.
	stale, _ := filepath.Glob(filepath.Join(os.TempDir(), prefix+"*"))
	for _, dir := range stale {
		tree.Remove(dir)
	}
	if c.scratch, err = os.MkdirTemp("", prefix); err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	c.executable = filepath.Join(c.scratch, "boneyard")
	if runtime.GOOS == "windows" {
		c.executable += ".exe"
	}
	if err := cmp.Or(os.Chmod(c.scratch, 0o711), tree.CopyExecutable(self, c.executable)); err != nil {
		return err
	}
	version, err := tree.Digest(c.scratch)
	if err != nil {
		return err
	}
	trial, err := sandbox.NewCell(c.scratch)
	if err != nil {
		return err
	}
	c.Sandbox.Hidden = append(c.Sandbox.Hidden, out)
	if err := c.Sandbox.Check(ctx, trial); err != nil {
		return err
	}
	manifest := ""
	if c.Manifest != nil {
		manifest = c.Manifest.Text
	}
	c.suiteDigest = digestOf(version, c.Suite.Scenarios, c.Settings, manifest, c.Sandbox.Off, c.Sandbox.Exposed, c.Sandbox.Env)
	return nil
}

func (c *Class) gradeOne(ctx context.Context, e Entry) (scenarios.Graded, error) {
	cell, err := sandbox.NewCell(c.scratch)
	if err != nil {
		return scenarios.Graded{}, err
	}
	defer tree.Remove(string(cell))
	in := c.takeIn(e, cell.Work())
	earlier, err := c.Store.load(e.Folder)
	if err != nil {
		return scenarios.Graded{}, err
	}
	good := earlier != nil && !earlier.Incomplete && earlier.Submission == e.Name
	reused := good && !c.Regrade && in.digest != "" && earlier.Digest == in.digest && earlier.SuiteDigest == c.suiteDigest
	report, failedRegrade := earlier, ""
	if !reused {
		report = c.judge(ctx, e, cell, in)
	}
	if ctx.Err() != nil {
		return scenarios.Graded{}, context.Cause(ctx)
	}
	if report.Incomplete && good {
		report, failedRegrade = earlier, whyIncomplete(report)
	}
	c.Rubric.Apply(report)
	graded, err := c.Store.save(e.Folder, report)
	graded.FailedRegrade = failedRegrade
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.Done(report, graded, reused)
	}
	return graded, err
}

func whyIncomplete(report *scenarios.Report) string {
	for _, result := range report.Scenarios {
		for _, finding := range result.Findings {
			if finding.Verdict == scenarios.Error || finding.Verdict == scenarios.Inconclusive {
				return finding.Message
			}
		}
	}
	return "No scenario applies."
}

func (c *Class) judge(ctx context.Context, e Entry, cell sandbox.Cell, in intake) *scenarios.Report {
	began := time.Now()
	report := &scenarios.Report{
		Submission: e.Name, Assignment: c.Assignment, Digest: in.digest, SuiteDigest: c.suiteDigest, Scenarios: slices.Clone(c.Suite.Blanks),
	}
	j := &job{
		Settings: c.Settings, Sandbox: c.Sandbox, Cell: cell, Executable: c.executable,
		Dir: in.dir, Manifest: in.manifest, Assignment: c.Assignment, Suite: c.Suite.Packed, Rounds: c.Rubric.Rounds(report.Scenarios),
	}
	unfinished := map[int]bool{}
	endUnfinished := func(finding scenarios.Finding) {
		for i := range unfinished {
			report.Scenarios[i].Findings = []scenarios.Finding{finding}
			report.Scenarios[i].Conclude()
		}
		report.Seconds = time.Since(began).Seconds()
		c.Rubric.Apply(report)
	}
	for i := range report.Scenarios {
		unfinished[i] = true
	}
	if in.manifest == nil {
		endUnfinished(in.unfit)
		return report
	}
	err := j.run(ctx, func(f finished) {
		report.Scenarios[f.Index] = f.Result
		delete(unfinished, f.Index)
		endUnfinished(scenarios.Errorf("harness", "The scenario has not been run yet."))
		c.mu.Lock()
		defer c.mu.Unlock()
		c.Progress(report, len(report.Scenarios)-len(unfinished))
	})
	lost := scenarios.Errorf("harness", "Boneyard's worker ended before this scenario did.")
	if err != nil {
		lost.Detail = err.Error()
	}
	endUnfinished(lost)
	return report
}
