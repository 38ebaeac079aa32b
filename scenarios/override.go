package scenarios

import "time"

// Override is one decision of staff. It sets the Score, makes a Change, or waives a scenario. One that does none of
// these takes all before it back.
type Override struct {
	Score    float64 `json:"score"`
	MaxScore float64 `json:"max_score"`
	// Change is added to the grade. It is out of MaxScore too.
	Change float64 `json:"change,omitempty"`
	// Waive names a scenario that counts as passed.
	Waive string `json:"waive,omitempty"`
	// Student is the Handle of the one person whom it is for. Without it, it is for all owners of a submission.
	Student string    `json:"student,omitempty"`
	Reason  string    `json:"reason,omitempty"`
	By      string    `json:"by,omitempty"`
	At      time.Time `json:"at,omitzero"`
	// Digest is that of the files that staff looked at.
	Digest string `json:"digest,omitempty"`
	// Computed is the outcome that it stands in for.
	Computed *Outcome `json:"computed,omitempty"`
}

// IsTotal says whether it sets the score.
func (o Override) IsTotal() bool {
	return o.MaxScore > 0 && o.Change == 0
}

// IsRemoval says whether it takes the earlier ones back.
func (o Override) IsRemoval() bool {
	return o.MaxScore == 0 && o.Waive == ""
}

// Outcome is the top of a report.
type Outcome struct {
	Verdict    Verdict `json:"verdict"`
	Score      float64 `json:"score"`
	MaxScore   float64 `json:"max_score"`
	Incomplete bool    `json:"incomplete"`
}

// Outcome is the report's as it stands.
func (r *Report) Outcome() Outcome {
	return Outcome{Verdict: r.Verdict, Score: r.Score, MaxScore: r.MaxScore, Incomplete: r.Incomplete}
}

func (r *Report) setOutcome(o Outcome) {
	r.Verdict = o.Verdict
	r.Score = o.Score
	r.MaxScore = o.MaxScore
	r.Incomplete = o.Incomplete
}
