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

// mark is a student's grade. Only one that is usable has a score.
type mark struct {
	scenarios.Student
	status          string
	usable          bool
	score, maxScore float64
}

// gradebook is a class by student.
type gradebook struct {
	marks []mark
	// maxScore is the largest of the usable ones. Without a rubric's scale, console mode has a lower one.
	maxScore float64
}

func gradebookOf(class *scenarios.Class) (book gradebook) {
	byName := map[string]scenarios.Graded{}
	for _, g := range class.Submissions {
		byName[g.Submission] = g
	}
	for _, student := range class.Students {
		m := markOf(student, byName)
		book.marks = append(book.marks, m)
		if m.usable {
			book.maxScore = max(book.maxScore, m.maxScore)
		}
	}
	return book
}

func markOf(student scenarios.Student, byName map[string]scenarios.Graded) mark {
	m := mark{Student: student, status: "no submission"}
	for i, name := range student.Submissions {
		switch g := byName[name]; {
		case !g.Usable():
			return mark{Student: student, status: g.Status()}
		case i > 0 && (g.Score != m.score || g.MaxScore != m.maxScore):
			return mark{Student: student, status: "incomplete; several submissions"}
		default:
			m.status, m.usable, m.score, m.maxScore = g.Status(), g.MaxScore > 0, g.Score, g.MaxScore
		}
	}
	return m
}

func (m mark) outOf(maximum float64) string {
	if maximum == m.maxScore {
		return points(m.score)
	}
	return points(math.Round(100*m.score*maximum/m.maxScore) / 100)
}

func (b gradebook) writeStudents(w io.Writer) error {
	rows := [][]string{{"student", "id", "login", "email", "group", "submission", "score", "max_score", "status"}}
	for _, m := range b.marks {
		score, maxScore := "", ""
		if m.usable {
			score, maxScore = points(m.score), points(m.maxScore)
		}
		rows = append(rows, []string{m.Name, m.ID, m.Login, m.Email, m.Group, strings.Join(m.Submissions, " | "), score, maxScore, m.status})
	}
	return writeCSV(w, rows)
}

// imported leaves out who has no grade, since an empty cell would erase one that the gradebook has.
func (b gradebook) imported() []mark {
	return slices.DeleteFunc(slices.Clone(b.marks), func(m mark) bool { return !m.usable })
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
		rows = append(rows, []string{identifier, m.Name, m.ID, m.Login, m.Email, m.outOf(maximum), points(maximum), ""})
	}
	return writeCSV(w, rows)
}

func (b gradebook) writeCanvas(w io.Writer) error {
	rows := [][]string{{"Student", "ID", "SIS User ID", "SIS Login ID", "Section", gradebookColumn}, {"Points Possible", "", "", "", "", points(b.maxScore)}}
	for _, m := range b.imported() {
		rows = append(rows, []string{m.Name, m.Canvas, m.ID, cmp.Or(m.Login, m.Email), m.Section, m.outOf(b.maxScore)})
	}
	if len(rows) == 2 {
		// Canvas would set the assignment's points to 0.
		rows = rows[:1]
	}
	return writeCSV(w, rows)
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
