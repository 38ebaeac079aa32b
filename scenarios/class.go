package scenarios

import "slices"

// Class is the outcome for many submissions. It is stored as the report.json of a grading folder.
type Class struct {
	Format int `json:"format"`
	// Verdict is the worst of the submissions', and Score and MaxScore are their sums.
	Verdict    Verdict `json:"verdict"`
	Score      float64 `json:"score"`
	MaxScore   float64 `json:"max_score"`
	Incomplete bool    `json:"incomplete"`
	Assignment string  `json:"assignment"`
	// Roster names the whole class, of which Submissions holds the Shard.
	Roster []string `json:"roster"`
	Shard  Shard    `json:"shard"`
	// Console says that staff have chosen console mode for it.
	Console bool `json:"console,omitempty"`
	// SuiteDigest and RubricDigest are equal for shards that belong together.
	SuiteDigest  string   `json:"suite_digest"`
	RubricDigest string   `json:"rubric_digest"`
	Submissions  []Graded `json:"submissions"`
	// Enrolled is the course's roster of students, if it has given one.
	Enrolled []Student `json:"enrolled,omitempty"`
	// RosterFile is where that came from.
	RosterFile string `json:"roster_file,omitempty"`
	// Students has a row for each person that the roster or a platform names.
	Students []Student `json:"students,omitempty"`
	// Problems says what does not add up between the roster, the submissions and staff's tables.
	Problems []string `json:"problems,omitempty"`
	// Changes lists the grades that the last grading has changed, and Likenesses the submissions that share their source.
	Changes    []Change   `json:"changes,omitempty"`
	Likenesses []Likeness `json:"likenesses,omitempty"`
}

// Change is of the grade of a submission, or of one student.
type Change struct {
	Name      string          `json:"name"`
	Before    Mark            `json:"before"`
	After     Mark            `json:"after"`
	Scenarios []VerdictChange `json:"scenarios,omitempty"`
}

// VerdictChange lacks one verdict if its scenario is new or gone.
type VerdictChange struct {
	Name   string  `json:"name"`
	Before Verdict `json:"before,omitempty"`
	After  Verdict `json:"after,omitempty"`
}

// Likeness says that some of a submission's source files are also in another.
type Likeness struct {
	Submission string `json:"submission"`
	// Other is a submission, or with IsShipped a solution in Boneyard's own source.
	Other     string `json:"other"`
	IsShipped bool   `json:"shipped,omitempty"`
	Shared    int    `json:"shared"`
	Files     int    `json:"files"`
}

// Shard is every Count-th submission of a class, from the Index-th on.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// Has says whether the shard has the submission at a place in the roster, counted from 0.
func (s Shard) Has(place int) bool {
	return place%s.Count == s.Index-1
}

// Graded is a submission's report in brief: its scenarios have no steps and no runs.
type Graded struct {
	Report
	Folder string `json:"folder"`
	// FailedRegrade says why this is an earlier result: the last attempt was incomplete.
	FailedRegrade string `json:"failed_regrade,omitempty"`
}

// Usable says whether the score may be handed out.
func (g Graded) Usable() bool {
	return !g.Incomplete && g.FailedRegrade == ""
}

// Status says in a few words whether the grade can be used.
func (g Graded) Status() Status {
	switch {
	case g.FailedRegrade != "":
		return EarlierResult
	case g.Incomplete:
		return Unfinished
	}
	return Complete
}

// Mark is its grade, without the lines.
func (g Graded) Mark() Mark {
	return Mark{Status: g.Status(), Score: g.Score, MaxScore: g.MaxScore}
}

// Migrate gives a mark to each student of a class that was stored before students had their own.
func (c *Class) Migrate() {
	byName := map[string]Mark{}
	for _, g := range c.Submissions {
		byName[g.Submission] = g.Mark()
	}
	for i, student := range c.Students {
		var marks []Mark
		for _, name := range student.Submissions {
			marks = append(marks, byName[name])
		}
		if student.Mark.Status == "" {
			c.Students[i].Mark = Agreed(marks)
		}
	}
}

// Conclude totals the submissions. A shard without any has nothing wrong with it.
func (c *Class) Conclude() {
	total := Report{Scenarios: []Result{{Verdict: Pass}}}
	for _, g := range c.Submissions {
		result := Result{Verdict: g.Verdict, Score: g.Score, MaxScore: g.MaxScore}
		if g.FailedRegrade != "" {
			result.Verdict = Error
		}
		total.Scenarios = append(total.Scenarios, result)
	}
	if c.Problems != nil || slices.ContainsFunc(c.Students, func(s Student) bool { return s.Mark.Status.IsOpen() }) {
		total.Scenarios = append(total.Scenarios, Result{Verdict: Error})
	}
	total.Conclude()
	c.Format, c.Verdict, c.Score, c.MaxScore, c.Incomplete = total.Format, total.Verdict, total.Score, total.MaxScore, total.Incomplete
}

// Where a grading folder keeps things.
const (
	// ReportFile is in the folder itself, in each submission's folder, and in each one's staff folder.
	ReportFile = "report.json"
	// LockFile is locked by the command that writes to the folder. A report folder has one too.
	LockFile = ".lock"
	// StaffFolder holds the submissions' reports with their hidden scenarios.
	StaffFolder = "_staff"
	// AttemptsFolder, in a submission's staff folder, has a report for each time that it was graded.
	AttemptsFolder = "attempts"
)
