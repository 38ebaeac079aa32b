package reports

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// gradebookColumn is the title that Canvas asks staff to match with an assignment.
const gradebookColumn = "Boneyard"

// gradebook is a class by student.
type gradebook struct {
	students []scenarios.Student
	// maxScore is the largest of the complete grades'.
	maxScore float64
}

func gradebookOf(class *scenarios.Class) gradebook {
	book := gradebook{students: class.Students}
	for _, student := range book.imported() {
		book.maxScore = max(book.maxScore, student.Mark.MaxScore)
	}
	return book
}

func hasGrade(s scenarios.Student) bool {
	return s.Mark.Status == scenarios.Complete && s.Mark.MaxScore > 0
}

func outOf(m scenarios.Mark, maximum float64) string {
	if maximum == m.MaxScore {
		return points(m.Score)
	}
	return points(math.Round(100*m.Score*maximum/m.MaxScore) / 100)
}

func (b gradebook) writeStudents(w io.Writer) error {
	rows := [][]string{{"student", "id", "login", "email", "group", "submission", "score", "max_score", "status", "remarks"}}
	for _, s := range b.students {
		score, maxScore := "", ""
		if hasGrade(s) {
			score, maxScore = points(s.Mark.Score), points(s.Mark.MaxScore)
		}
		rows = append(rows, []string{
			s.Name, s.ID, cmp.Or(s.Login, s.GitHub), s.Email, s.Group, strings.Join(s.Submissions, " | "), score, maxScore, string(s.Mark.Status), remarksOn(s.Mark),
		})
	}
	return WriteCSV(w, rows)
}

// imported leaves out who has no grade, since an empty cell would erase one that the gradebook has.
func (b gradebook) imported() []scenarios.Student {
	return slices.DeleteFunc(slices.Clone(b.students), func(s scenarios.Student) bool { return !hasGrade(s) })
}

// writeMoodle has the three columns that the upload of a grading worksheet demands, and those by which
// the gradebook's import knows a user.
func (b gradebook) writeMoodle(w io.Writer) error {
	rows := [][]string{{"Identifier", "Full name", "ID number", "Username", "Email address", "Grade", "Maximum Grade", "Last modified (grade)"}}
	for _, m := range b.imported() {
		identifier, maximum := "", cmp.Or(m.MaxGrade, b.maxScore)
		if m.Moodle != "" {
			identifier = "Participant " + m.Moodle
		}
		if identifier+m.ID+m.Login+m.Email == "" {
			continue
		}
		rows = append(rows, []string{identifier, m.Name, m.ID, m.Login, m.Email, outOf(m.Mark, maximum), points(maximum), ""})
	}
	return WriteCSV(w, rows)
}

func (b gradebook) writeCanvas(w io.Writer) error {
	rows := [][]string{{"Student", "ID", "SIS User ID", "SIS Login ID", "Section", gradebookColumn}, {"Points Possible", "", "", "", "", points(b.maxScore)}}
	for _, m := range b.imported() {
		rows = append(rows, []string{m.Name, m.Canvas, m.ID, cmp.Or(m.Login, m.Email), m.Section, outOf(m.Mark, b.maxScore)})
	}
	if len(rows) == 2 {
		// Canvas would set the assignment's points to 0.
		rows = rows[:1]
	}
	return WriteCSV(w, rows)
}

// Gradebooks names the files by student that a class has, beside GradesFile.
func Gradebooks(class *scenarios.Class) (names []string) {
	some := func(has func(scenarios.Student) bool) bool { return slices.ContainsFunc(class.Students, has) }
	moodle, canvas := some(func(s scenarios.Student) bool { return s.Moodle != "" }), some(func(s scenarios.Student) bool { return s.Canvas != "" })
	either := !moodle && !canvas && some(func(s scenarios.Student) bool { return s.ID+s.Login+s.Email != "" })
	for name, wanted := range map[string]bool{studentsFile: class.Students != nil, moodleFile: moodle || either, canvasFile: canvas || either} {
		if wanted {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
