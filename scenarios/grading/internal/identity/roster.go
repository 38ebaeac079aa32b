// Package identity knows who is who: the persons of a roster, their groups, and whose each submission is.
// It matches by the rules with which each platform writes names, and never by a likeness.
package identity

import (
	"cmp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/number"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// The columns of a roster, under the names that people and the platforms give them.
var (
	nameColumns   = []string{"student", "full name", "name", "student name", "member"}
	givenColumns  = []string{"first name", "firstname", "first", "given name", "forename"}
	familyColumns = []string{"last name", "lastname", "last", "surname", "family name"}
	emailColumns  = []string{"email", "email address", "e mail"}
	idColumns     = []string{"id number", "sis user id", "student id", "sid", "number", "student number", "user id"}
	loginColumns  = []string{"sis login id", "login id", "login", "username"}
	groupColumns  = []string{"submission", "group", "group name", "team"}
	timeColumns   = []string{"last modified (submission)", "submission timestamp", "submission time", "submitted", "submitted at", "handed in"}
	// personalColumns come once for each member in a row for a group.
	personalColumns = slices.Concat(nameColumns, givenColumns, familyColumns, emailColumns, idColumns, loginColumns, []string{"id", "identifier", "github username"})

	// participant has the word for one in the worksheet's language, and the number.
	participant = lazy.MustCompile(`^(\pL[\pL/ ]*?) ?(\d+)$`)
	// memberColumn is such as "email 2" or "member 2 email".
	memberColumn = lazy.MustCompile(`^(?:(?:member|student) ?(\d\d?) (.+)|(.+?)[ .]?(\d\d?))$`)
)

const inEnglish = "if it is Moodle's grading worksheet, switch Moodle's language to English and download it again"

// Read takes a table with a row for each student or for each group, such as Moodle's grading worksheet.
func Read(file table.File) (students []scenarios.Student, err error) {
	fits := func(h table.Header) bool {
		return len(h) > 1 && slices.ContainsFunc(membersOf(h), func(member table.Header) bool { return member.Has(personalColumns...) })
	}
	noHeader := textfile.Hintf("start with a line such as group,name,email; "+inEnglish, "no line names the roster's columns")
	lines := map[string]int{}
	var members []table.Header
	isWorksheet := false
	err = file.Read(fits, noHeader, func(row table.Row) error {
		if members == nil {
			members = membersOf(row.Header)
		}
		inRow, err := studentsOf(row, members)
		for _, s := range inRow {
			key := cmp.Or(s.Moodle, s.Canvas, table.Key(s.Handle()))
			if lines[key] > 0 {
				return textfile.Hintf("give each student one row; tell namesakes apart by an id or an email", "%q has a row already, in line %d", s.Title(), lines[key])
			}
			lines[key] = row.Line
			students = append(students, s)
			isWorksheet = s.Moodle != "" && row.Has("grade")
		}
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case students == nil:
		return nil, textfile.Problems{{File: file.Name, Cause: "the roster has no student", Hint: "add a row for each"}}
	case !shareMaximum(students) && isWorksheet:
		hint := "add the column Maximum Grade; an assignment that is graded by a scale cannot take these grades"
		return nil, textfile.Problems{{File: file.Name, Line: 1, Cause: "the worksheet does not say what its highest grade is", Hint: hint}}
	}
	return students, nil
}

// shareMaximum fills in the rows that lack the assignment's maximum, and says whether any has it.
func shareMaximum(students []scenarios.Student) bool {
	known := slices.IndexFunc(students, func(s scenarios.Student) bool { return s.MaxGrade > 0 })
	for i := 0; i < len(students) && known >= 0; i++ {
		students[i].MaxGrade = cmp.Or(students[i].MaxGrade, students[known].MaxGrade)
	}
	return known >= 0
}

// membersOf gives a header for each member of a row. It has the shared columns, and that member's own without their numbers.
func membersOf(header table.Header) (members []table.Header) {
	const maxMembers = 20
	shared := slices.Clone(header)
	own := map[int]map[int]string{}
	repeats := map[string]int{}
	for place, name := range header {
		match := memberColumn.FindStringSubmatch(name)
		// Some count from 1, and some leave the first without a number.
		if match != nil && slices.Contains(personalColumns, match[2]+match[3]) {
			name = match[2] + match[3]
		}
		if !slices.Contains(personalColumns, name) {
			continue
		}
		if own[repeats[name]] == nil {
			own[repeats[name]] = map[int]string{}
		}
		own[repeats[name]][place] = name
		repeats[name]++
		shared[place] = ""
	}
	for nth := range min(len(own), maxMembers) {
		member := slices.Clone(shared)
		for place, name := range own[nth] {
			member[place] = name
		}
		members = append(members, member)
	}
	return members
}

func studentsOf(row table.Row, members []table.Header) (students []scenarios.Student, err error) {
	isForeign := !members[0].Has(slices.Concat(nameColumns, givenColumns)...) && !members[0].Has("identifier") && row.Header[0] != "login"
	word := participant.FindStringSubmatch(row.At(0))
	const shortestWord = 8
	if isForeign && word != nil && len(word[1]) >= shortestWord && !slices.Contains(slices.Concat(groupColumns, idColumns, loginColumns), row.Header[0]) {
		return nil, textfile.Hintf(inEnglish, "the columns are not in a language that Boneyard reads")
	}
	group := ""
	for _, header := range members {
		s := studentOf(row.Renamed(header))
		group = s.Group
		switch {
		case strings.EqualFold(s.Name, "Points Possible"), strings.EqualFold(s.Group+s.Name, "Total"):
			return nil, nil
		case strings.Count(s.Email, "@") > 1, strings.ContainsAny(s.Name, ";&\n") || strings.Contains(s.Name, " and "):
			return nil, textfile.Hintf("give each member a row, or columns of their own", "a cell names several students")
		case s.Handle() != "":
			students = append(students, s)
		}
	}
	if students == nil && group != "" {
		return nil, textfile.Hintf("add a name, an email or an id", "the row names no student")
	}
	return students, nil
}

func studentOf(row table.Row) scenarios.Student {
	id := func(columns ...string) string { return table.ID(row.Cell(columns...)) }
	s := scenarios.Student{
		Name:       row.Cell(nameColumns...),
		Email:      row.Cell(emailColumns...),
		ID:         id(idColumns...),
		Login:      id(loginColumns...),
		Group:      id(groupColumns...),
		Section:    row.Cell("section", "sections"),
		Canvas:     id("canvas user id", "canvas id"),
		GitHub:     id("github username"),
		Repository: row.Cell("student repository name"),
		HandedIn:   row.Cell(timeColumns...),
		Line:       row.Line,
	}
	given, family := row.Cell(givenColumns...), row.Cell(familyColumns...)
	if given == "" && !strings.Contains(s.Name, family) {
		// Beside a surname, "name" is the given one.
		given, s.Name = s.Name, ""
	}
	s.Name = cmp.Or(s.Name, strings.TrimSpace(given+" "+family))
	if given != "" && family != "" {
		s.SortName = family + ", " + given
	}
	// In Canvas's gradebook "ID" is Canvas's own.
	if row.Has("sis login id") {
		s.Canvas = cmp.Or(s.Canvas, id("id"))
	} else {
		s.ID = cmp.Or(s.ID, id("id"))
	}
	readIdentifier(&s, id("identifier", "roster identifier"), row.Has("github username"))
	if strings.EqualFold(s.Group, "Default group") {
		s.Group = ""
	}
	s.MaxGrade, _ = number.Float(row.Number("maximum grade"))
	return s
}

// readIdentifier knows Moodle's. In GitHub Classroom it is whatever the course has chosen.
func readIdentifier(s *scenarios.Student, identifier string, isClassroom bool) {
	match := participant.FindStringSubmatch(identifier)
	switch {
	case match != nil && !isClassroom && strings.EqualFold(match[1], "Participant"):
		s.Moodle = match[2]
	case strings.Contains(identifier, "@"):
		s.Email = cmp.Or(s.Email, identifier)
	default:
		s.ID = cmp.Or(s.ID, identifier)
	}
}
