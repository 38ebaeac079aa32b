package grading

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/enrolment"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// unfinishedFile is there while the files of the class are older than those of a submission.
const unfinishedFile = ".unfinished"

// Incomplete is an error that came after grading had begun.
type Incomplete struct {
	Cause error
}

func (i Incomplete) Error() string { return i.Cause.Error() }
func (i Incomplete) Unwrap() error { return i.Cause }

// Store is a grading folder. What it remembers is in its staff folder; all else is written again from that.
// Whoever changes it must hold the folder's lock.
type Store struct {
	Dir string
	// WriteReport and WriteClass render into a folder, with report.json last.
	WriteReport func(dir string, report *scenarios.Report) error
	WriteClass  func(dir string, class *scenarios.Class) error
	// Warn, if set, is told what staff should know.
	Warn func(textfile.Problem)
}

func (s Store) warnf(hint, format string, args ...any) {
	if s.Warn != nil {
		s.Warn(textfile.Problem{File: s.Dir, Warning: true, Cause: fmt.Sprintf(format, args...), Hint: hint})
	}
}

// makePrivate readies the staff folder.
func (s Store) makePrivate() error {
	staff := filepath.Join(s.Dir, scenarios.StaffFolder)
	err := os.MkdirAll(staff, 0o700)
	if err != nil {
		return textfile.Hintf("choose another with --out", "cannot make the grading folder: %v", err)
	}
	err = os.Chmod(staff, 0o700)
	if err != nil {
		s.warnf("keep students away from it in another way", "%s cannot be made private: %v", scenarios.StaffFolder, errors.Unwrap(err))
	}
	return nil
}

// newerFormat is the error for what this release must leave alone.
type newerFormat struct{ error }

func (n newerFormat) Unwrap() error { return n.error }

func damaged(path string) error {
	return textfile.Hintf("restore it, or grade again", "%s is damaged, or is not Boneyard's", path)
}

func readJSON(path string, into any, format *int) error {
	const limit = 1 << 30
	_, err := os.Stat(path)
	if err != nil {
		return err
	}
	file, err := textfile.ReadVerbatim(path, limit)
	if err == nil {
		err = json.Unmarshal([]byte(file.Text), into)
	}
	switch {
	case *format > scenarios.ReportFormat:
		return newerFormat{textfile.Hintf("use a newer Boneyard", "%s has format %d", path, *format)}
	case err != nil || *format < 1:
		return damaged(path)
	}
	return nil
}

// contents is what a grading folder held when it was opened.
type contents struct {
	// class is empty if its file is missing or damaged.
	class scenarios.Class
	rows  []row
}

// open reads every submission's report, and mends those that it can.
func (s Store) open() (*contents, error) {
	var c contents
	err := readJSON(filepath.Join(s.Dir, scenarios.ReportFile), &c.class, &c.class.Format)
	if errors.As(err, new(newerFormat)) {
		return nil, err
	} else if err != nil {
		c.class = scenarios.Class{}
	}
	folders, err := os.ReadDir(filepath.Join(s.Dir, scenarios.StaffFolder))
	for i := 0; err == nil && i < len(folders); i++ {
		if !folders[i].IsDir() {
			continue
		}
		var line *row
		line, err = s.openRow(folders[i].Name(), c.class.Submissions)
		if line != nil {
			c.rows = append(c.rows, *line)
		}
	}
	return &c, err
}

// openRow returns nil for a submission that was never graded to its end.
func (s Store) openRow(folder string, listed []scenarios.Graded) (*row, error) {
	r := record{s, folder}
	inClass := scenarios.Graded{Report: scenarios.Report{Submission: folder}, Folder: folder}
	if at := slices.IndexFunc(listed, func(g scenarios.Graded) bool { return g.Folder == folder }); at >= 0 {
		inClass = listed[at]
	}
	report, unread := r.published()
	if errors.As(unread, new(newerFormat)) {
		return nil, unread
	}
	isDamaged := unread != nil && !errors.Is(unread, fs.ErrNotExist)
	if isDamaged {
		s.warnf("the file is kept among its attempts", "the report of %q is damaged, and is made again", inClass.Submission)
	}
	err := r.preserve(report)
	switch {
	case err != nil:
		return nil, Incomplete{err}
	case report != nil && report.Attempt == 0 && report.Override == nil:
		line := row{brief(report, folder), verdict.FirstStall(report)}
		line.FailedRegrade = inClass.FailedRegrade
		return &line, nil
	case report != nil && report.Attempt == r.newest():
		return &row{brief(report, folder), verdict.FirstStall(report)}, nil
	case r.latest() == nil && !isDamaged:
		return nil, nil
	case r.latest() == nil:
		lost := ended(scenarios.Result{Name: "Stored results"}, scenarios.Errorf("harness", "The stored report was damaged. Grade the submission again."))
		report = &scenarios.Report{Submission: inClass.Submission, Assignment: inClass.Assignment, Provenance: inClass.Provenance, Scenarios: []scenarios.Result{lost}}
		report.Conclude()
		err = r.keep(report)
	}
	if err != nil {
		return nil, Incomplete{err}
	}
	_, line, err := r.republish(unchanged)
	return &line, err
}

// finish writes the files of the class. A whole class is sorted by name; a shard keeps the roster's order.
func (s Store) finish(class *scenarios.Class, rows []row) error {
	isWhole := class.Shard.Count == 1
	if isWhole {
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(table.Key(a.Submission), table.Key(b.Submission)) })
		class.Roster = []string{}
	}
	class.Submissions = []scenarios.Graded{}
	var submissions []enrolment.Submission
	for _, r := range rows {
		class.Submissions, submissions = append(class.Submissions, r.Graded), append(submissions, enrolment.Submission{Name: r.Submission, Provenance: r.Provenance})
		if isWhole {
			class.Roster = append(class.Roster, r.Submission)
		}
	}
	var strays []string
	if isWhole {
		class.Students, strays = enrolment.Match(class.Enrolled, submissions)
	}
	if class.Enrolled != nil && strays != nil {
		s.warnf("add a row for each missing student; for a group, write the submission's name in the group column of its members", "the roster has no student for %s", textfile.List(strays, "and"))
	}
	isMoodleGroup := func(r row) bool { return r.Provenance.Platform == scenarios.Moodle && r.Provenance.Senders == nil }
	if class.Enrolled == nil && slices.ContainsFunc(rows, isMoodleGroup) {
		s.warnf("pass the assignment's grading worksheet as --roster", "Moodle's import needs the members of each group")
	}
	class.Conclude()
	err := s.WriteClass(s.Dir, class)
	if err != nil {
		return Incomplete{err}
	}
	_ = os.Remove(filepath.Join(s.Dir, unfinishedFile))
	return nil
}

func (s Store) loadClass() (*scenarios.Class, error) {
	var class scenarios.Class
	_, finished := os.Stat(filepath.Join(s.Dir, unfinishedFile))
	err := readJSON(filepath.Join(s.Dir, scenarios.ReportFile), &class, &class.Format)
	switch {
	case finished == nil || errors.Is(err, fs.ErrNotExist):
		return nil, textfile.Hintf("run its boneyard grade to the end", "%s holds no finished grading", s.Dir)
	case err == nil && (class.Shard.Index < 1 || class.Shard.Index > class.Shard.Count):
		return nil, fmt.Errorf("%s was not written by boneyard grade", s.Dir)
	}
	return &class, err
}
