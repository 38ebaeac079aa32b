package scenarios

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
	// Students has a row for each person that the roster or a platform names.
	Students []Student `json:"students,omitempty"`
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
func (g Graded) Status() string {
	switch {
	case g.FailedRegrade != "":
		return "incomplete regrade; earlier result"
	case g.Incomplete:
		return "incomplete"
	}
	return "complete"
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
