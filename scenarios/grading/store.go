package grading

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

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

// Store is a grading folder. The staff's report.json of each submission is what it remembers; all
// else is written again from that.
type Store struct {
	Dir string
	// WriteReport and WriteClass render into a folder, with report.json last.
	WriteReport func(dir string, report *scenarios.Report) error
	WriteClass  func(dir string, class *scenarios.Class) error
}

func (s Store) lock() (unlock func(), err error) {
	if err := os.MkdirAll(s.Dir, 0o755); err != nil {
		return nil, textfile.Hintf("choose another with --out", "cannot make the grading folder: %v", err)
	}
	file, err := os.OpenFile(filepath.Join(s.Dir, ".lock"), os.O_CREATE|os.O_RDWR, 0o644)
	if err != nil {
		return nil, err
	}
	if isLocked(file) {
		_ = file.Close()
		return nil, textfile.Hintf("wait for it; and give each shard an --out of its own", "another Boneyard is writing to %s", s.Dir)
	}
	return func() { _ = file.Close() }, nil
}

func readJSON(path string, into any, format *int) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil || *format < 1 {
		return textfile.Hintf("restore it, or remove it to grade afresh", "%s is damaged, or is not Boneyard's", path)
	}
	if *format > scenarios.ReportFormat {
		return textfile.Hintf("use a newer Boneyard", "%s has format %d", path, *format)
	}
	return nil
}

// load returns nil if the submission has no report yet.
func (s Store) load(folder string) (*scenarios.Report, error) {
	var report scenarios.Report
	err := readJSON(filepath.Join(s.Dir, scenarios.StaffFolder, folder, scenarios.ReportFile), &report, &report.Format)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return &report, err
}

func (s Store) save(folder string, report *scenarios.Report) (scenarios.Graded, error) {
	err := errors.Join(
		textfile.WriteString(filepath.Join(s.Dir, unfinishedFile), ""),
		s.WriteReport(filepath.Join(s.Dir, scenarios.StaffFolder, folder), report),
		s.WriteReport(filepath.Join(s.Dir, folder), report.ForStudent()))
	brief := scenarios.Graded{Report: *report, Folder: folder}
	brief.Scenarios = slices.Clone(report.Scenarios)
	for i := range brief.Scenarios {
		result := &brief.Scenarios[i]
		result.Steps, result.Run, result.Repeat, result.Findings = nil, nil, nil, slices.Clone(result.Findings[:min(1, len(result.Findings))])
		for i := range result.Findings {
			first := &result.Findings[i]
			*first = scenarios.Finding{Verdict: first.Verdict, Rule: first.Rule, Message: first.Message}
		}
	}
	return brief, err
}

func (s Store) finish(class *scenarios.Class) error {
	class.Conclude()
	if err := s.WriteClass(s.Dir, class); err != nil {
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
