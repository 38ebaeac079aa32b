package grading

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/grading/internal/likeness"
	"github.com/boneyard/boneyard/scenarios/grading/internal/lms"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// attempt is one grading of one submission.
type attempt struct {
	*Class
	record record
	cell   sandbox.Cell
	work   intake.Work
	report *scenarios.Report
	// open holds the places in the report of the scenarios that are still to run, by their places in the suite.
	open map[int]int
}

func (c *Class) takeIn(e Entry, dir tree.Path) intake.Work {
	if e.handin.TextOnly {
		unfit := scenarios.Errorf(intake.Rule, "A text or a link was handed in, and no file.")
		unfit.Hint = "Put a folder with its files and its name beside the download, or set its grade with boneyard override."
		return intake.Work{Unfit: unfit}
	}
	a, _ := catalog.Find(c.Assignment)
	course := intake.Course{Terms: termsFor(c.Assignment), Manifest: c.Manifest, Console: c.Console, ContractOnly: c.ContractOnly, OneSender: e.handin.Platform != "", Assignment: a}
	course.Staff = intake.Staff{Manifest: c.draftPath(e), Patches: slices.Clone(e.handin.Patches)}
	kept, _ := os.ReadDir(filepath.Join(c.Store.Dir, e.Folder))
	for _, file := range kept {
		if lms.IsPatch(file.Name()) {
			course.Staff.Patches = append(course.Staff.Patches, filepath.Join(c.Store.Dir, e.Folder, file.Name()))
		}
	}
	return course.Take(e.handin.Parts, dir)
}

func (c *Class) draftPath(e Entry) string {
	return filepath.Join(c.Store.Dir, e.Folder, runner.ManifestName)
}

// gradeOne runs what no stored result covers. It reports whether the grade is the one that was stored.
func (c *Class) gradeOne(ctx context.Context, e Entry) (report *scenarios.Report, line row, reused bool, err error) {
	cell, err := sandbox.NewCell(c.scratch)
	if err != nil {
		return nil, row{}, false, err
	}
	defer cell.Remove()
	a := &attempt{Class: c, record: record{c.Store, e.Folder}, cell: cell, open: map[int]int{}}
	latest := a.record.latest()
	a.work = c.takeInMended(e, cell.Work())
	a.report = &scenarios.Report{Submission: e.Name, Assignment: c.Assignment, Digest: a.work.Digest, SuiteDigest: c.suiteDigest, Provenance: e.handin.Provenance}
	a.describe(latest)
	a.report.Notes = a.work.Notes
	a.report.Patch = a.work.Patch
	a.report.OwnProgram = a.work.OwnProgram
	if a.work.Submission != nil {
		a.report.Sharing = c.sharing
		terms, _ := catalog.Terms(c.Assignment)
		a.report.Notes = append(a.report.Notes, a.work.Submission.LendingNotes(terms.Lent)...)
		err = errors.Join(c.Sandbox.Hand(cell), a.keepOrigin(e))
	}
	if a.work.Draft != "" && err == nil {
		a.report.Notes = append(a.report.Notes, "These are guesses. Staff can correct them in the "+runner.ManifestName+" beside the student's report.")
		err = textfile.WriteString(c.draftPath(e), a.work.Draft)
	}
	if err != nil {
		return nil, row{}, false, err
	}
	past := a.record.past(a.work.Digest)
	a.plan(past)
	runs := len(a.open) > 0
	if runs {
		a.run(ctx)
	}
	if ctx.Err() != nil {
		return nil, row{}, false, context.Cause(ctx)
	}
	a.conclude(past)
	switch {
	case latest == nil:
	case latest.Digest != a.report.Digest && !latest.Incomplete && share(a.report.Score, a.report.MaxScore) < share(latest.Score, latest.MaxScore):
		c.Store.warnf("if these are the wrong files, grade the right ones again; every attempt is kept", "%q has other files now, and they do worse", e.Name)
	case !runs && hasSameResults(latest, a.report):
		a.report.Attempt = latest.Attempt
		a.report.Seconds = latest.Seconds
		a.report.Occasion = latest.Occasion
		reused = !latest.Incomplete
	}
	err = a.record.keep(a.report)
	if err != nil {
		return nil, row{}, false, err
	}
	_ = os.Remove(a.record.journalPath())
	report, line, err = a.record.publish(a.report)
	return report, line, reused, err
}

// describe records what an appeal, or the review of the class, will ask about. The latest attempt may be nil.
func (a *attempt) describe(latest *scenarios.Report) {
	p := &a.report.Provenance
	p.Owners = a.Store.ledger.ownersOf(a.report.Submission)
	if latest != nil && a.Enrolment == "" {
		isResubmitted := latest.Digest != a.work.Digest && p.Mend == nil && a.work.Patch == latest.Patch
		p.NewerThanRoster = latest.Provenance.NewerThanRoster || isResubmitted
	}
	a.report.Sources = likeness.Fingerprints(a.cell.Work(), a.skeleton)
	a.report.Occasion = &scenarios.Occasion{At: time.Now().UTC(), Version: a.Version, Settings: map[string]string{
		"patience":      a.Options.Patience.String(),
		"build-time":    a.Options.BuildTime.String(),
		"time-limit":    a.TimeLimit.String(),
		"memory":        strconv.Itoa(a.Limits.MemoryMB),
		"processes":     strconv.Itoa(a.Limits.Processes),
		"console":       strconv.FormatBool(a.Console),
		"contract-only": strconv.FormatBool(a.ContractOnly),
		"fetch":         strconv.FormatBool(a.Fetch),
		"no-sandbox":    strconv.FormatBool(a.Sandbox.Off),
		"expose":        strings.Join(a.Sandbox.Exposed, " "),
	}}
}

func hasSameResults(a, b *scenarios.Report) bool {
	return a.Digest == b.Digest && slices.EqualFunc(a.Scenarios, b.Scenarios, func(x, y scenarios.Result) bool {
		return x.Name == y.Name && x.Digest == y.Digest && x.Verdict == y.Verdict && x.Seconds == y.Seconds
	})
}

func ended(blank scenarios.Result, finding scenarios.Finding) scenarios.Result {
	blank.Findings = []scenarios.Finding{finding}
	verdict.Conclude(&blank)
	return blank
}

// plan fills the report with what is known without a run.
func (a *attempt) plan(p past) {
	for i, s := range a.counted {
		blank := s.blank
		if a.work.Submission != nil && s.place >= 0 {
			blank.Digest = digestOf(a.settingsDigest, a.work.Digest, a.work.Manifest.Text, s.digest)
		}
		result, stored := p.byKey[s.key]
		switch {
		case a.unfair[s.place] != nil:
			result = unvouched(blank, a.unfair[s.place])
		case a.work.Submission == nil:
			result = ended(blank, a.work.Unfit)
		case s.place < 0 && stored:
			result = refresh(result, blank)
		case s.place < 0:
			left := scenarios.Errorf("harness", "The grades in this folder count a scenario that was not selected.")
			left.Hint = "Grade again without --name and --tags."
			result = ended(blank, left)
		case a.isSharing && p.byDigest[blank.Digest].Verdict != "", !a.Regrade && reusable(p.byDigest[blank.Digest]):
			result = refresh(p.byDigest[blank.Digest], blank)
		default:
			result, a.open[s.place] = ended(blank, scenarios.Errorf("harness", "The scenario has not been run yet.")), i
		}
		a.report.Scenarios = append(a.report.Scenarios, result)
	}
}

func (a *attempt) newJob() *job {
	return &job{
		Settings: a.Settings, Sandbox: a.Sandbox, Cell: a.cell, Executable: a.executable,
		Dir: a.work.Submission.Dir, Manifest: a.work.Manifest, Assignment: a.Assignment, Fetched: a.Fetch,
	}
}

func (a *attempt) run(ctx context.Context) {
	began := time.Now()
	a.progress()
	j := a.newJob()
	if a.Fetch {
		var notes []string
		j.FetchFailure, notes = j.fetch(ctx, a.work.Submission, a.registries)
		a.report.Notes = append(a.report.Notes, notes...)
		j.TimeLimit = max(time.Nanosecond, j.TimeLimit-time.Since(began))
	}
	a.Rubric.Apply(a.report)
	j.Suite, j.Isolates, j.Jobs = a.Suite.Packed, a.report.Sharing == "", a.scenarioJobs
	for round, places := range a.Rubric.Rounds(a.report.Scenarios) {
		for _, i := range places {
			if _, open := a.open[a.counted[i].place]; open {
				j.Rounds[round] = append(j.Rounds[round], a.counted[i].place)
			}
		}
	}
	err := j.run(ctx, func(m message) {
		i, open := a.open[m.Index]
		if m.Result == nil || !open || ctx.Err() != nil {
			return
		}
		m.Result.Digest = a.report.Scenarios[i].Digest
		a.report.Scenarios[i], a.report.Seconds = *m.Result, time.Since(began).Seconds()
		delete(a.open, m.Index)
		// The journal only saves time. A disk that is full shows when the attempt is stored.
		_ = a.record.note(*m.Result)
		a.progress()
	})
	lost := scenarios.Errorf("harness", "Boneyard's worker ended before this scenario did.")
	lost.Hint = "Look for a full disk, a lack of memory, or a job that ends processes. Then grade again."
	if err != nil {
		lost.Detail = err.Error()
	}
	for _, i := range a.open {
		a.report.Scenarios[i] = ended(a.report.Scenarios[i], lost)
	}
	a.report.Seconds = time.Since(began).Seconds()
}

func (a *attempt) progress() {
	a.Rubric.Apply(a.report)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.Progress(a.report, len(a.report.Scenarios)-len(a.open))
}

// conclude holds a stall until the class is reviewed, unless staff have released it.
func (a *attempt) conclude(p past) {
	stall := verdict.FirstStall(a.report).Rule
	for i, result := range a.report.Scenarios {
		a.report.Regressed = a.report.Regressed || verdict.StallOf(result).Rule != "" && p.passed[a.counted[i].key]
	}
	switch stall {
	case "":
	case p.released:
		a.report.Released = stall
	default:
		a.report.Held = heldForNow
	}
	a.Rubric.Apply(a.report)
}
