package scenarios

import "slices"

// Status says whether a grade can be used.
type Status string

// Only a Complete grade has a score.
const (
	Complete      Status = "complete"
	Unfinished    Status = "incomplete"
	EarlierResult Status = "incomplete regrade; earlier result"
	Ambiguous     Status = "incomplete; several submissions"
	NoSubmission  Status = "no submission"
)

// IsOpen says whether staff have something left to do.
func (s Status) IsOpen() bool {
	return s != Complete && s != NoSubmission
}

// Mark is a whole grade: that of the scenarios, with the marked parts, the late penalty and staff's decisions.
type Mark struct {
	Status   Status  `json:"status"`
	Score    float64 `json:"score"`
	MaxScore float64 `json:"max_score"`
	// Why says what is missing, if it is more than the scenarios' verdicts.
	Why string `json:"why,omitempty"`
	// Lines add up to the score. There are none if it is just that of the scenarios.
	Lines []MarkLine `json:"lines,omitempty"`
}

// MarkLine is one term of a sum.
type MarkLine struct {
	Text   string  `json:"text"`
	Points float64 `json:"points"`
	// Reason is for staff only.
	Reason string `json:"reason,omitempty"`
}

// ForStudent leaves out staff's reasons.
func (m Mark) ForStudent() Mark {
	m.Lines = slices.Clone(m.Lines)
	for i := range m.Lines {
		m.Lines[i].Reason = ""
	}
	return m
}

// Agreed is the grade of a student who has a part in some submissions, and a mark by each.
func Agreed(marks []Mark) Mark {
	agreed := Mark{Status: NoSubmission}
	for place, mark := range marks {
		switch {
		case mark.Status != Complete:
			return mark
		case place > 0 && (mark.Score != agreed.Score || mark.MaxScore != agreed.MaxScore):
			return Mark{Status: Ambiguous, MaxScore: mark.MaxScore, Why: "The members of the group have handed in several submissions, with different grades."}
		}
		agreed = mark
	}
	return agreed
}

// Sum is a Mark that has replaced the outcome of a report.
type Sum struct {
	Mark
	Computed Outcome `json:"computed"`
}

// AddUp replaces a concluded report's outcome. The total is nil unless staff have set the grade.
func (r *Report) AddUp(mark Mark, total *Override) {
	r.Restore()
	if mark.Lines == nil && mark.Why == "" {
		return
	}
	computed := r.Outcome()
	r.Sum = &Sum{Mark: mark, Computed: computed}
	if total != nil {
		r.Override = new(*total)
		r.Override.Computed = &computed
	}
	outcome := Outcome{Verdict: Fail, Score: mark.Score, MaxScore: mark.MaxScore}
	switch {
	case mark.Status != Complete:
		outcome.Verdict = Error
		outcome.Incomplete = true
	case total == nil && !computed.Incomplete:
		outcome.Verdict = computed.Verdict
	case mark.Score >= mark.MaxScore:
		outcome.Verdict = Pass
	}
	r.setOutcome(outcome)
}

// Restore brings back the outcome that the scenarios and the rubric have given.
func (r *Report) Restore() {
	switch {
	case r.Sum != nil:
		r.setOutcome(r.Sum.Computed)
	case r.Override != nil && r.Override.Computed != nil:
		r.setOutcome(*r.Override.Computed)
	}
	r.Sum = nil
	r.Override = nil
}
