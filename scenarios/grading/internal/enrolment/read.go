// Package enrolment reads a course's roster, and finds each student's submission.
package enrolment

import (
	"cmp"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The columns of a roster, under the names that people and the platforms give them.
var (
	nameColumns  = []string{"student", "full name", "name", "student name", "member"}
	emailColumns = []string{"email", "email address", "e mail"}
	idColumns    = []string{"id number", "sis user id", "student id", "sid", "number", "user id"}
	loginColumns = []string{"sis login id", "login id", "login", "username"}
	groupColumns = []string{"submission", "group", "group name", "team"}

	participant = lazy.MustCompile(`^\D*(\d+)$`)
)

// Read takes a table with a row for each student, such as Moodle's grading worksheet or Canvas's list of groups.
func Read(path string) (students []scenarios.Student, err error) {
	fits := func(h table.Header) bool {
		return len(h) > 1 && (h.Has(nameColumns...) || h.Has(emailColumns...) || h.Has(idColumns...) || h.Has(loginColumns...) || h.Has("id", "identifier", "last name"))
	}
	noHeader := textfile.Hintf("start with a line such as group,name,email", "no line names the roster's columns")
	seen := map[string]bool{}
	err = table.Read(path, fits, noHeader, func(row table.Row) error {
		s := studentOf(row)
		key := cmp.Or(s.Moodle, s.Canvas, s.ID, table.Key(s.Email), s.Login, table.Key(s.Name))
		switch {
		case strings.EqualFold(s.Name, "Points Possible"), key == "" && s.Group == "", strings.EqualFold(s.Group+s.Name, "Total"):
			return nil
		case key == "":
			return textfile.Hintf("add a name, an email or an id", "the row names no student")
		case seen[key]:
			return textfile.Hintf("give each student one row; tell namesakes apart by an id or an email", "%q has a row already", cmp.Or(s.Name, key))
		}
		seen[key], students = true, append(students, s)
		return nil
	})
	if err == nil && students == nil {
		err = textfile.Problems{{File: path, Cause: "the roster has no student", Hint: "add a row for each"}}
	}
	return students, err
}

func studentOf(row table.Row) scenarios.Student {
	id := func(columns ...string) string { return table.ID(strings.TrimPrefix(row.Cell(columns...), "'")) }
	s := scenarios.Student{
		Name:  cmp.Or(row.Cell(nameColumns...), strings.TrimSpace(row.Cell("first name")+" "+row.Cell("last name", "surname"))),
		Email: row.Cell(emailColumns...), ID: id(idColumns...), Login: id(loginColumns...), Group: id(groupColumns...),
		Section: row.Cell("section", "sections"), Canvas: id("canvas user id", "canvas id"),
	}
	// In Canvas's gradebook "ID" is Canvas's own.
	if row.Has("sis login id") {
		s.Canvas = cmp.Or(s.Canvas, id("id"))
	} else {
		s.ID = cmp.Or(s.ID, id("id"))
	}
	if match := participant.FindStringSubmatch(id("identifier")); match != nil {
		s.Moodle = match[1]
	}
	if strings.EqualFold(s.Group, "Default group") {
		s.Group = ""
	}
	s.MaxGrade, _ = number.Float(row.Cell("maximum grade"))
	return s
}
