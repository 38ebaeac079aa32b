package scenarios

import "cmp"

// The platforms whose downloads are known.
const (
	Moodle     = "moodle"
	Canvas     = "canvas"
	Blackboard = "blackboard"
	Gradescope = "gradescope"
)

// Student is a person, as far as a platform or a roster has told.
type Student struct {
	Name    string `json:"name,omitempty"`
	ID      string `json:"id,omitempty"`
	Login   string `json:"login,omitempty"`
	Email   string `json:"email,omitempty"`
	Group   string `json:"group,omitempty"`
	Section string `json:"section,omitempty"`
	// Moodle is the number of the participant in one assignment, and Canvas that of the user.
	Moodle string `json:"moodle,omitempty"`
	Canvas string `json:"canvas,omitempty"`
	// GitHub is the user's name there, and Repository that of the work. SortName has the family name first.
	GitHub     string `json:"github,omitempty"`
	Repository string `json:"repository,omitempty"`
	SortName   string `json:"sort_name,omitempty"`
	// Line is the student's in the roster. HandedIn is a time as the roster has it, and MaxGrade the gradebook's maximum.
	Line     int     `json:"line,omitempty"`
	HandedIn string  `json:"handed_in,omitempty"`
	MaxGrade float64 `json:"max_grade,omitempty"`
	// Submissions names those that the student has a part in, and Mark is the student's whole grade.
	Submissions []string `json:"submissions,omitempty"`
	Mark        Mark     `json:"mark,omitzero"`
}

// Handle is what best tells a student from all others.
func (s Student) Handle() string {
	participant := ""
	if s.Moodle != "" {
		participant = "Participant " + s.Moodle
	}
	return cmp.Or(s.Email, s.ID, s.Login, s.GitHub, participant, s.Canvas, s.Name)
}

// Title is for people to read.
func (s Student) Title() string {
	return cmp.Or(s.Name, s.Handle())
}

// Provenance says who handed a submission in, and when.
type Provenance struct {
	// Platform and ID tell apart those of one name. They are empty for a plain folder or archive.
	Platform string    `json:"platform,omitempty"`
	ID       string    `json:"id,omitempty"`
	Senders  []Student `json:"senders,omitempty"`
	// Aliases are other names under which it may have been graded.
	Aliases []string `json:"aliases,omitempty"`
	// Name is its sender's or its group's, as the platform has spelt it.
	Name string `json:"name,omitempty"`
	// Uploads has the ways to read the name of its first file on Canvas. Only a roster can choose among several.
	Uploads []Upload `json:"uploads,omitempty"`
	// Owners are the students who get its grade, each with no more than a group and an address.
	Owners []Student `json:"owners,omitempty"`
	// HandedIn is a time as the platform has written it. Canvas gives none, and only says whether it IsLate.
	HandedIn string `json:"handed_in,omitempty"`
	IsLate   bool   `json:"late,omitempty"`
	// NewerThanRoster says that its files have changed since the roster, which has a time for them, was read.
	NewerThanRoster bool `json:"newer_than_roster,omitempty"`
	// Mend is set if staff's copy was graded in place of the download's files.
	Mend *Mend `json:"mend,omitempty"`
}

// Upload is one file in Canvas.
type Upload struct {
	Name   string `json:"name"`
	User   string `json:"user"`
	Number string `json:"number"`
	File   string `json:"file"`
}

// Mend is staff's copy of a submission.
type Mend struct {
	Path string `json:"path"`
	// Of is the digest of the files that it stands for.
	Of string `json:"of"`
}
