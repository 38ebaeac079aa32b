package grading

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/fetch"
	"github.com/boneyard/boneyard/scenarios/grading/internal/identity"
	"github.com/boneyard/boneyard/scenarios/grading/internal/likeness"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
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
	// Own has the places of the scenarios that staff have written.
	Own []int
	// Whole is Blanks before any were left out by a selection. It may be nil if none were.
	Whole []scenarios.Result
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
	// Jobs is the number of submissions that are graded at once. With Overlaps more may begin while processors are idle.
	Jobs     int
	Overlaps bool
	// Regrade grades unchanged work again.
	Regrade bool
	// Fetch downloads each submission's dependencies before its build. Mirrors lists further addresses that it may read.
	Fetch   bool
	Mirrors []string
	// Release lets the failures stand that would be held for review.
	Release bool
	// Alone says that the rest of the class is graded elsewhere, as by an autograder.
	Alone bool
	// Enrolment, if set, is the path of the course's roster of students.
	Enrolment string
	// Skeleton has the texts of the files that students are given, and Version is Boneyard's.
	Skeleton []string
	Version  string
	// Sources is for running a submission again.
	Sources Sources
	// Play runs the reference's Round.
	Play func(context.Context, Round) error
	// Enlarge gives the Suite again, after some scenarios have joined the Store's Finds.
	Enlarge func(added int) (Suite, error)
	// Progress gets a submission's report so far, after each scenario. Done gets its last, and
	// whether that is one from an earlier run. They are called one at a time.
	Progress func(report *scenarios.Report, finished int)
	Done     func(report *scenarios.Report, graded scenarios.Graded, reused bool)

	mu                          sync.Mutex
	scratch, executable         string
	settingsDigest, suiteDigest string
	// sharing says why servers cannot be isolated, and is "" if they are.
	sharing string
	// registries is set with Fetch.
	registries *fetch.Registries
	counted    []counted
	// unfair has a cause for each place in the Suite whose scenario the reference does not pass.
	unfair map[int]*scenarios.Cause
	// isSharing is set in the second pass, which runs the class's new finds.
	isSharing bool
	// scenarioJobs gives a class that is smaller than Jobs the processors that are left.
	scenarioJobs int
	// skeleton has the fingerprints of the files that students are given.
	skeleton map[string]bool
}

func digestOf(values ...any) string {
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(values)
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// Grade grades the shard's submissions. Each result is stored as soon as it is there, so a run that is
// interrupted loses only the scenarios that it was at. Stored submissions that are not in the Roster keep their rows.
func (c *Class) Grade(ctx context.Context) (*scenarios.Class, error) {
	defer c.Close()
	class, stored, err := c.begin(ctx)
	if errors.Is(err, syscall.ENOSPC) {
		return nil, Incomplete{err}
	} else if err != nil {
		return nil, err
	}
	c.unfair, err = c.tryReference(ctx)
	if err != nil {
		return nil, err
	}
	mine, absent := c.divide(class, stored)
	rows, waiting, err := c.gradeAll(ctx, mine)
	finds := c.Store.newFinds(slices.Concat(rows, absent))
	if err == nil && finds != nil && c.Rubric.Search() != nil && c.Shard.Count == 1 && !c.Alone {
		err = c.share(ctx, class, finds, slices.Concat(rows, absent))
		if err == nil {
			rows, waiting, err = c.gradeAll(ctx, mine)
		}
	}
	if err == nil {
		err = c.keepAbsent(ctx, absent)
	}
	if err != nil {
		return nil, Incomplete{err}
	}
	rows = append(rows, absent...)
	settled := func(report *scenarios.Report, line row) {
		reused, waits := waiting[line.Folder]
		if waits {
			c.Done(report, line.Graded, reused && line.Usable())
		}
	}
	err = c.Store.settle(class, &stored.class, rows, c.Release, settled)
	return class, err
}

// share adds what the searches have found to the Suite. Only those scenarios then remain to be run.
func (c *Class) share(ctx context.Context, class *scenarios.Class, finds []find, rows []row) (err error) {
	err = c.Store.keepFinds(finds)
	if err == nil {
		c.Suite, err = c.Enlarge(len(finds))
	}
	if err != nil {
		return err
	}
	c.isSharing = true
	c.digestSuite()
	class.SuiteDigest = c.suiteDigest
	c.counted = c.scope(rows)
	c.unfair, err = c.tryReference(ctx)
	return err
}

// settle makes the decisions that need the whole class, and writes its files.
func (s Store) settle(class, before *scenarios.Class, rows []row, release bool, settled func(*scenarios.Report, row)) error {
	err := s.joinTwins(rows, settled)
	if err == nil {
		err = s.review(rows, release, settled)
	}
	if err != nil {
		return err
	}
	sources := map[string][]string{}
	for _, line := range rows {
		sources[line.Submission] = line.sources
	}
	class.Likenesses = likeness.Find(sources)
	return s.finish(class, before, rows)
}

// divide gives the entries that this run grades, and the stored rows that it keeps. A shard stays one only in a folder of its own.
func (c *Class) divide(class *scenarios.Class, stored *contents) (mine []Entry, absent []row) {
	isGraded := map[string]bool{}
	for place, e := range c.Roster {
		if c.Shard.Has(place) {
			mine = append(mine, e)
			isGraded[e.Folder] = true
		}
	}
	absent = slices.DeleteFunc(slices.Clone(stored.rows), func(line row) bool { return isGraded[line.Folder] })
	if c.Shard.Count > 1 && stored.class.Shard == c.Shard {
		// The class has grown, and they are another shard's now.
		return mine, nil
	}
	if len(absent) > 0 {
		class.Shard = scenarios.Shard{Index: 1, Count: 1}
	}
	return mine, absent
}

// begin reads what is stored, finds out who is who, and readies the sandbox.
func (c *Class) begin(ctx context.Context) (*scenarios.Class, *contents, error) {
	class := &scenarios.Class{Assignment: c.Assignment, Shard: c.Shard, Console: c.Console, RubricDigest: c.Rubric.digest()}
	err := cmp.Or(c.readRoster(class), c.Store.makePrivate())
	if err != nil {
		return nil, nil, err
	}
	stored, err := c.Store.open(ctx)
	if err == nil && c.Rubric == nil {
		err = c.Store.checkNoRubric(stored.rows)
	}
	if err == nil {
		err = c.identify(class, stored)
	}
	if err != nil {
		return nil, nil, err
	}
	out, _ := filepath.Abs(c.Store.Dir)
	prefix := "boneyard-grade-" + digestOf(out)[:12] + "-"
	// The lock on the output folder is ours, so these are from a run that was killed.
	stale, _ := filepath.Glob(filepath.Join(tree.TempDir(), prefix+"*"))
	for _, dir := range stale {
		tree.Discard(dir)
	}
	err = c.prepare(ctx, prefix)
	if err != nil {
		return nil, nil, err
	}
	class.SuiteDigest = c.suiteDigest
	c.counted = c.scope(stored.rows)
	c.skeleton = likeness.SetOf(c.Skeleton)
	return class, stored, cmp.Or(c.Store.keepMode(c.Console, c.Manifest), c.Store.keepRubric(c.Rubric), c.Store.keepCourse(c.Sandbox.Course))
}

func (c *Class) readRoster(class *scenarios.Class) error {
	if c.Enrolment == "" {
		return nil
	}
	file, err := table.Open(c.Enrolment)
	if err != nil {
		return err
	}
	class.RosterFile = c.Enrolment
	class.Enrolled, err = identity.Read(file)
	return err
}

// identify gives each entry its stored row, and each submission its owners.
func (c *Class) identify(class *scenarios.Class, stored *contents) (err error) {
	if class.Enrolled == nil {
		class.Enrolled, class.RosterFile = stored.class.Enrolled, stored.class.RosterFile
	}
	for _, e := range c.Roster {
		class.Roster = append(class.Roster, e.Name)
	}
	var absent []row
	c.Roster, absent = claim(c.Roster, stored.rows)
	submissions := submissionsOf(absent)
	for _, e := range c.Roster {
		submissions = append(submissions, identity.Submission{Name: e.Name, Provenance: e.handin.Provenance})
	}
	c.Store.isPart = c.Alone
	c.Store, err = c.Store.withLedger(class, c.Rubric, submissions)
	if c.Alone {
		// An autograder's service has a place of its own for what people mark.
		c.Store.ledger.policy.Parts = nil
	}
	return err
}

func submissionsOf(rows []row) (submissions []identity.Submission) {
	for _, line := range rows {
		submissions = append(submissions, identity.Submission{Name: line.Submission, Provenance: line.Provenance})
	}
	return submissions
}

// gradeAll returns a row for each entry. Those that wait for the review are not yet Done, and are listed by
// folder, with whether they were reused.
func (c *Class) gradeAll(ctx context.Context, entries []Entry) (rows []row, waiting map[string]bool, err error) {
	rows, waiting = make([]row, len(entries)), map[string]bool{}
	c.scenarioJobs = min(c.Jobs, runtime.GOMAXPROCS(0)) / max(1, len(entries))
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	var all sync.WaitGroup
	turns, looks := c.newAdmission(), time.NewTicker(lookPause)
	defer looks.Stop()
	for i := 0; i < len(entries) && ctx.Err() == nil; i++ {
		turns.await(ctx, looks.C)
		all.Go(func() {
			defer turns.leave()
			report, line, reused, err := c.gradeOne(ctx, entries[i])
			c.mu.Lock()
			defer c.mu.Unlock()
			rows[i] = line
			switch {
			case err != nil:
				abort(err)
			case line.isStalled():
				waiting[line.Folder] = reused
			default:
				c.Done(report, line.Graded, reused)
			}
		})
	}
	all.Wait()
	return rows, waiting, context.Cause(ctx)
}
