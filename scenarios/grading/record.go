package grading

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// record is all that is stored of one submission: every attempt at grading it, and the report that was
// published last.
type record struct {
	store  Store
	folder string
}

func (r record) path(names ...string) string {
	return filepath.Join(r.store.Dir, scenarios.StaffFolder, r.folder, filepath.Join(names...))
}

func (r record) attemptPath(number int) string {
	return r.path(scenarios.AttemptsFolder, strconv.Itoa(number)+".json")
}

// numbers lists the attempts, the newest first.
func (r record) numbers() (numbers []int) {
	files, _ := os.ReadDir(r.path(scenarios.AttemptsFolder))
	for _, file := range files {
		number, err := strconv.Atoi(strings.TrimSuffix(file.Name(), ".json"))
		if err == nil {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	slices.Reverse(numbers)
	return numbers
}

func (r record) newest() int {
	return append(r.numbers(), 0)[0]
}

func readReport(path string) (*scenarios.Report, error) {
	var report scenarios.Report
	err := readJSON(path, &report, &report.Format)
	if err == nil && (report.Submission == "" || report.Scenarios == nil) {
		err = damaged(path)
	}
	if err != nil {
		return nil, err
	}
	// Up to a482bf9 only the sentence was stored.
	report.Regressed = report.Regressed || report.Held == heldAsRegressed
	return &report, nil
}

// published is the staff's report.json.
func (r record) published() (*scenarios.Report, error) {
	return readReport(r.path(scenarios.ReportFile))
}

// attempts reads one at a time, the newest first, and passes over those that are damaged.
func (r record) attempts() iter.Seq[*scenarios.Report] {
	return func(yield func(*scenarios.Report) bool) {
		for _, number := range r.numbers() {
			attempt, err := readReport(r.attemptPath(number))
			if err != nil {
				continue
			}
			attempt.Attempt = number
			attempt.Restore()
			if !yield(attempt) {
				return
			}
		}
	}
}

// latest is nil if there is no attempt.
func (r record) latest() *scenarios.Report {
	for attempt := range r.attempts() {
		return attempt
	}
	return nil
}

// keep stores an attempt, as the next one if it has no number yet.
func (r record) keep(attempt *scenarios.Report) error {
	if attempt.Attempt == 0 {
		attempt.Attempt = r.newest() + 1
	}
	return textfile.Write(r.attemptPath(attempt.Attempt), func(w io.Writer) error { return json.NewEncoder(w).Encode(attempt) })
}

// preserve copies a published report that is among no attempts, before anything can replace it. It is
// one that is damaged, or from a release that kept no attempts.
func (r record) preserve(report *scenarios.Report) error {
	if report != nil && report.Attempt > 0 {
		_, err := readReport(r.attemptPath(report.Attempt))
		if err == nil {
			return nil
		}
	}
	data, err := os.ReadFile(r.path(scenarios.ReportFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	target := r.attemptPath(r.newest() + 1)
	switch {
	case report == nil:
		target = r.path(scenarios.AttemptsFolder, fmt.Sprintf("damaged-%.8s.json", digestOf(data)))
	case report.Attempt > 0:
		target = r.attemptPath(report.Attempt)
	case slices.ContainsFunc(r.numbers(), func(number int) bool {
		kept, _ := os.ReadFile(r.attemptPath(number))
		return bytes.Equal(kept, data)
	}):
		return nil
	}
	return textfile.WriteString(target, string(data))
}

// standing is the report to publish after an attempt: that one, or if it is incomplete the last that was
// complete. A failure to start is not worth going back to.
func (r record) standing(attempt *scenarios.Report) *scenarios.Report {
	if !attempt.Incomplete {
		return attempt
	}
	for earlier := range r.attempts() {
		if earlier.Attempt >= attempt.Attempt || earlier.Incomplete {
			continue
		}
		if verdict.FirstStall(earlier).Rule != "" {
			break
		}
		return earlier
	}
	return attempt
}

// row is a submission's line in the class.
type row struct {
	scenarios.Graded
	// stall is that of its latest attempt.
	stall scenarios.Cause
	// sources has the fingerprints of its files.
	sources []string
}

func rowOf(report *scenarios.Report, folder string) row {
	return row{Graded: brief(report, folder), stall: verdict.FirstStall(report), sources: report.Sources}
}

func (r row) isStalled() bool {
	return r.stall.Rule != ""
}

// publish writes the reports that follow from an attempt, and returns the staff's. If the attempt is
// incomplete, an earlier one may stand.
func (r record) publish(attempt *scenarios.Report) (*scenarios.Report, row, error) {
	report := *r.standing(attempt)
	failedRegrade := ""
	if report.Attempt != attempt.Attempt {
		report.Submission, report.Provenance, failedRegrade = attempt.Submission, attempt.Provenance, attempt.WhyIncomplete()
		if r.store.ledger.rubric != nil {
			r.store.ledger.rubric.Apply(&report)
		}
	}
	report.Scenarios = r.withCommands(report.Scenarios)
	decided, unreadable := r.overrides()
	if unreadable != nil {
		hold(&report, fmt.Sprintf("Staff's override cannot be read. Restore %s, or remove it.", overridesFile))
	}
	report.AddUp(r.store.ledger.sharedMark(scenarios.Graded{Report: report, FailedRegrade: failedRegrade}, decided.Decisions))
	if report.Override != nil {
		failedRegrade = ""
	}
	shown := &report
	if failedRegrade != "" && attempt.Digest != report.Digest {
		// The earlier grade is not that of the files which the student has handed in since.
		shown = attempt
	}
	err := errors.Join(
		os.WriteFile(filepath.Join(r.store.Dir, unfinishedFile), nil, 0o666),
		r.store.WriteReport(r.path(), &report),
		r.store.WriteReport(filepath.Join(r.store.Dir, r.folder), shown.ForStudent()))
	line := rowOf(&report, r.folder)
	line.stall = verdict.FirstStall(attempt)
	line.FailedRegrade = failedRegrade
	return &report, line, err
}

// republish is publish for the latest attempt, with the scores that it was last given.
func (r record) republish(change func(latest *scenarios.Report) error) (*scenarios.Report, row, error) {
	latest := r.latest()
	if latest == nil {
		return nil, row{}, textfile.Hintf("grade it again", "%s has no readable report", r.path())
	}
	err := change(latest)
	if err != nil {
		return nil, row{}, err
	}
	return r.publish(latest)
}

func unchanged(*scenarios.Report) error { return nil }

func brief(report *scenarios.Report, folder string) scenarios.Graded {
	g := scenarios.Graded{Report: *report, Folder: folder}
	g.Sources = nil
	g.Scenarios = slices.Clone(report.Scenarios)
	for i := range g.Scenarios {
		result := &g.Scenarios[i]
		result.Steps, result.Run, result.Repeat, result.Digest = nil, nil, nil, ""
		result.Purpose, result.Clues, result.Found = "", nil, nil
		result.RepeatAtHome, result.Replay = nil, nil
		if len(result.Findings) == 0 {
			continue
		}
		// The finding that gave the verdict need not be the first.
		at := max(0, slices.IndexFunc(result.Findings, func(f scenarios.Finding) bool { return f.Verdict == result.Verdict }))
		cause := result.Findings[at]
		result.Findings = []scenarios.Finding{{Verdict: cause.Verdict, Rule: cause.Rule, Message: cause.Message}}
		if cause.Verdict != scenarios.Fail {
			result.Findings[0].Hint = cause.Hint
		}
	}
	return g
}
