package scenarios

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
	// MaxGrade is the gradebook's, if the roster has it.
	MaxGrade float64 `json:"max_grade,omitempty"`
	// Submissions names those that the student has a part in.
	Submissions []string `json:"submissions,omitempty"`
}

// Provenance says who handed a submission in.
type Provenance struct {
	// Platform and ID tell apart those of one name. They are empty for a plain folder or archive.
	Platform string    `json:"platform,omitempty"`
	ID       string    `json:"id,omitempty"`
	Senders  []Student `json:"senders,omitempty"`
	// Aliases are other names under which it may have been graded.
	Aliases []string `json:"aliases,omitempty"`
}
