package reports

import (
	"archive/zip"
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// feedbackName is that of a student's page in an archive.
const feedbackName = "boneyard-report.html"

var notInFileName = regexp.MustCompile(`[^\pL\pN .,()@-]+`)

// WriteFeedback writes a zip with the page of each complete grade, and counts those. Its entries are named as Moodle's and
// Canvas's bulk uploads need them. With byStudent, and for work from elsewhere, each student has a folder.
func (s *Stored) WriteFeedback(ctx context.Context, w io.Writer, byStudent bool) (pages int, err error) {
	if s.class == nil {
		return 0, textfile.Hintf("name the grading folder with --out", "%s is not the report of a class", s.path)
	}
	owners := map[string][]scenarios.Student{}
	for _, student := range s.class.Students {
		for _, name := range student.Submissions[:min(1, len(student.Submissions))] {
			owners[name] = append(owners[name], student)
		}
	}
	archive := zip.NewWriter(w)
	for _, g := range s.class.Submissions {
		member, err := open(filepath.Join(filepath.Dir(s.path), g.Folder, scenarios.ReportFile))
		if err != nil || ctx.Err() != nil {
			return 0, cmp.Or(err, context.Cause(ctx))
		}
		for _, page := range feedbackOf(g, owners[g.Submission], byStudent) {
			err = cmp.Or(err, page.write(archive, withoutAdvice(*member.report)))
			pages++
		}
		if err != nil {
			return 0, err
		}
	}
	return pages, archive.Close()
}

// feedback is one entry of an archive.
type feedback struct {
	name string
	// student is set for a page with that one's own sum.
	student *scenarios.Student
	// isPacked puts the page in a zip of its own.
	isPacked bool
}

func feedbackOf(g scenarios.Graded, owners []scenarios.Student, byStudent bool) (all []feedback) {
	p := g.Provenance
	safe := func(name string) string { return strings.Trim(notInFileName.ReplaceAllString(name, " "), " .") }
	isOnPlatform := !byStudent && (p.Platform == scenarios.Moodle || len(p.Uploads) == 1 && p.Uploads[0].Number != "")
	switch {
	case !isOnPlatform && owners != nil:
		for _, student := range slices.DeleteFunc(slices.Clone(owners), func(s scenarios.Student) bool { return !hasGrade(s) }) {
			all = append(all, feedback{name: safe(student.Name+" ("+student.Handle()+")") + "/" + feedbackName, student: &student})
		}
	case !g.Usable():
	case !isOnPlatform:
		all = append(all, feedback{name: g.Folder + "/" + feedbackName})
	case p.Platform == scenarios.Moodle:
		// Moodle goes by the number that it has put in the download, be that a student's or a group's.
		all = append(all, feedback{name: fmt.Sprintf("%s_%s_assignsubmission_file/%s", safe(cmp.Or(p.Name, g.Submission)), p.ID, feedbackName)})
	default:
		// Canvas takes the first two numbers for the user's and the upload's. It may show the file under the upload's own name.
		upload := p.Uploads[0]
		page := feedback{name: fmt.Sprintf("report_%s_%s_%s", upload.User, upload.Number, feedbackName), isPacked: path.Ext(upload.File) == ".zip"}
		if page.isPacked {
			page.name += ".zip"
		}
		all = append(all, page)
	}
	return all
}

func (f feedback) write(archive *zip.Writer, report scenarios.Report) error {
	if f.student != nil {
		report.Submission = f.student.Title()
		report.AddUp(f.student.Mark.ForStudent(), nil)
	}
	entry, err := archive.CreateHeader(&zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: time.Now()})
	if err != nil {
		return err
	}
	if !f.isPacked {
		return writePage(entry, &report, false)
	}
	inner := zip.NewWriter(entry)
	return cmp.Or(feedback{name: feedbackName}.write(inner, report), inner.Close())
}

// withoutAdvice leaves out what is meant for staff: guesses, and how to mend what was not judged.
func withoutAdvice(report scenarios.Report) scenarios.Report {
	report.Notes = nil
	report.Sharing = ""
	report.Scenarios = slices.Clone(report.Scenarios)
	for i, result := range report.Scenarios {
		if result.RepeatAtHome != nil {
			report.Scenarios[i].Repeat, report.Scenarios[i].RepeatAtHome = result.RepeatAtHome, nil
		}
		if result.Verdict == scenarios.Error || result.Verdict == scenarios.Inconclusive {
			report.Scenarios[i].Findings = []scenarios.Finding{{Verdict: result.Verdict, Rule: "harness", Message: "This could not be judged."}}
			report.Scenarios[i].Notes = nil
		}
	}
	return report
}
