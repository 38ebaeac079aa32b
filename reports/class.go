package reports

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	studentsFile = "students.csv"
	moodleFile   = "moodle.csv"
	canvasFile   = "canvas.csv"
	verdictsFile = "verdicts.csv"
)

// WriteClass stores the files about a whole class. They name hidden scenarios, so they are the staff's.
func WriteClass(dir string, class *scenarios.Class) error {
	if err := renderClass(dir, class); err != nil {
		return err
	}
	return store(dir, class)
}

func renderClass(dir string, class *scenarios.Class) error {
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{
		{GradesFile, func(w io.Writer) error { return writeGrades(w, class) }},
		{verdictsFile, func(w io.Writer) error { return writeVerdicts(w, class) }},
		{PageFile, func(w io.Writer) error { return pages().ExecuteTemplate(w, "class.html", classViewOf(class)) }},
		{summaryFile, func(w io.Writer) error { return writeClassMarkdown(w, class) }},
		{JUnitFile, func(w io.Writer) error { return writeClassJUnit(w, class) }},
	} {
		if err := textfile.Write(filepath.Join(dir, file.name), file.write); err != nil {
			return err
		}
	}
	return renderGradebooks(dir, class)
}

// renderGradebooks also writes those that are there from an earlier run, which must not go stale.
func renderGradebooks(dir string, class *scenarios.Class) error {
	book, wanted := gradebookOf(class), Gradebooks(class)
	for name, write := range map[string]func(io.Writer) error{studentsFile: book.writeStudents, moodleFile: book.writeMoodle, canvasFile: book.writeCanvas} {
		path := filepath.Join(dir, name)
		_, err := os.Stat(path)
		if !slices.Contains(wanted, name) && (errors.Is(err, fs.ErrNotExist) || class.Students == nil) {
			continue
		}
		err = textfile.Write(path, write)
		if err != nil {
			return err
		}
	}
	return nil
}

// firstReason says why a grade is not complete, or else the first thing that went wrong.
func firstReason(g scenarios.Graded) string {
	switch {
	case g.FailedRegrade != "":
		return g.FailedRegrade
	case g.Incomplete:
		return g.WhyIncomplete()
	case g.Override != nil:
		return overrideLine(g.Report)
	}
	for _, result := range g.Scenarios {
		if wentWrong(result.Verdict) {
			return reason(result)
		}
	}
	return ""
}

// overrideLine has the reason only in a report for staff.
func overrideLine(report scenarios.Report) string {
	o := report.Override
	if o == nil {
		return ""
	}
	line := "Staff have set this grade"
	if o.Computed != nil && !o.Computed.Incomplete {
		line += fmt.Sprintf(" in place of %s of %s", points(o.Computed.Score), points(o.Computed.MaxScore))
	}
	if o.Digest != report.Digest {
		line += ", before the files last changed"
	}
	if o.Reason == "" {
		return line + "."
	}
	return line + ": " + o.Reason
}
