package scenarios

import "time"

// Override is a grade that staff have set by hand.
type Override struct {
	Score    float64   `json:"score"`
	MaxScore float64   `json:"max_score"`
	Reason   string    `json:"reason,omitempty"`
	By       string    `json:"by,omitempty"`
	At       time.Time `json:"at,omitzero"`
	// Digest is that of the files that staff looked at.
	Digest string `json:"digest,omitempty"`
	// Computed is the outcome that it stands in for.
	Computed *Outcome `json:"computed,omitempty"`
}

// Outcome is the top of a report.
type Outcome struct {
	Verdict    Verdict `json:"verdict"`
	Score      float64 `json:"score"`
	MaxScore   float64 `json:"max_score"`
	Incomplete bool    `json:"incomplete"`
}

// Overrule replaces a concluded report's outcome. With nil it brings the computed one back.
func (r *Report) Overrule(override *Override) {
	outcome := Outcome{r.Verdict, r.Score, r.MaxScore, r.Incomplete}
	if r.Override != nil && r.Override.Computed != nil {
		outcome = *r.Override.Computed
	}
	r.Override = nil
	if override != nil {
		applied, computed := *override, outcome
		applied.Computed, r.Override = &computed, &applied
		outcome = Outcome{Verdict: Fail, Score: applied.Score, MaxScore: applied.MaxScore}
		if applied.Score >= applied.MaxScore {
			outcome.Verdict = Pass
		}
	}
	r.Verdict, r.Score, r.MaxScore, r.Incomplete = outcome.Verdict, outcome.Score, outcome.MaxScore, outcome.Incomplete
}
