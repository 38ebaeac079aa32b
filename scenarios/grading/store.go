package grading

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios"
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

	// ledger must be set before anything is published.
	ledger *ledger
	// isPart is set if the rest of the class is graded elsewhere, and never joined with it.
	isPart bool
	// staged holds, by path, the overrides that count only once all that follows from them is written.
	staged map[string]overrides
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
func (s Store) open(ctx context.Context) (*contents, error) {
	var c contents
	err := readJSON(filepath.Join(s.Dir, scenarios.ReportFile), &c.class, &c.class.Format)
	if errors.As(err, new(newerFormat)) {
		return nil, err
	} else if err != nil {
		c.class = scenarios.Class{}
	}
	c.class.Migrate()
	listed := map[string]scenarios.Graded{}
	for _, g := range c.class.Submissions {
		listed[g.Folder] = g
	}
	folders, err := os.ReadDir(filepath.Join(s.Dir, scenarios.StaffFolder))
	for i := 0; err == nil && i < len(folders); i++ {
		if !folders[i].IsDir() {
			continue
		}
		var line *row
		line, err = s.openRow(folders[i].Name(), listed[folders[i].Name()])
		err = cmp.Or(err, context.Cause(ctx))
		if line != nil {
			c.rows = append(c.rows, *line)
		}
	}
	return &c, err
}

// openRow returns nil for a submission that was never graded to its end. Each row must then be published again.
func (s Store) openRow(folder string, inClass scenarios.Graded) (*row, error) {
	r := record{s, folder}
	inClass.Submission = cmp.Or(inClass.Submission, folder)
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
		line := rowOf(report, folder)
		line.FailedRegrade = inClass.FailedRegrade
		return &line, nil
	case report != nil && report.Attempt == r.newest():
		return new(rowOf(report, folder)), nil
	case r.latest() == nil && !isDamaged:
		return nil, nil
	case r.latest() == nil:
		lost := ended(scenarios.Result{Name: "Stored results"}, scenarios.Errorf("harness", "The stored report was damaged. Grade the submission again."))
		report = &scenarios.Report{Submission: inClass.Submission, Assignment: inClass.Assignment, Provenance: inClass.Provenance, Scenarios: []scenarios.Result{lost}}
		report.Conclude()
		err = r.keep(report)
	}
	latest := r.latest()
	if err != nil || latest == nil {
		return nil, Incomplete{cmp.Or(err, damaged(r.path()))}
	}
	return new(rowOf(latest, folder)), nil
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
