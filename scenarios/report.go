package scenarios

import (
	"math"
	"strings"
	"time"
)

// ReportFormat is the version of report.json.
const ReportFormat = 1

// Report is the outcome of all scenarios for one submission. It is stored as report.json.
type Report struct {
	Format   int     `json:"format"`
	Verdict  Verdict `json:"verdict"`
	Score    float64 `json:"score"`
	MaxScore float64 `json:"max_score"`
	// Incomplete is set when a lost point is not shown to be the student's doing. Score is then no grade.
	Incomplete bool    `json:"incomplete"`
	Submission string  `json:"submission"`
	Assignment string  `json:"assignment"`
	Seconds    float64 `json:"seconds"`
	// Grade is set if a rubric turned the scenarios' points into Score and MaxScore.
	Grade *Grade `json:"grade,omitempty"`
	// Digest and SuiteDigest identify what was graded, and how. Only staff reports have them.
	Digest      string   `json:"digest,omitempty"`
	SuiteDigest string   `json:"suite_digest,omitempty"`
	Scenarios   []Result `json:"scenarios"`
	// Sharing says why the servers did not each have a network and folders of their own, where that was wanted.
	Sharing string `json:"sharing,omitempty"`
	// Notes say what was guessed about the submission, and Patch is what staff have changed in it.
	Notes []string `json:"notes,omitempty"`
	Patch string   `json:"patch,omitempty"`
	// Reference is set if the reference ran in place of a submission.
	Reference bool `json:"reference,omitempty"`
	// OwnProgram names the file of the submission that is Boneyard's own executable, if there is one.
	OwnProgram string `json:"own_program,omitempty"`
	// Partial is set while the run goes on, and if it was stopped early. One entry then stands for the scenarios that are missing.
	Partial bool `json:"partial,omitempty"`
	// Unjudged has a token for each of those, which does not give away the name of a hidden one.
	Unjudged []string `json:"unjudged,omitempty"`
	// Outstanding has such a token for each scenario that did not pass when it was last run into this folder.
	Outstanding []string `json:"outstanding,omitempty"`
	// Held says why failures wait for staff to look at them, which makes the report incomplete.
	Held string `json:"held,omitempty"`
	// Override is set if staff have set the grade, and Sum if it is more than that of the scenarios.
	Override *Override `json:"override,omitempty"`
	Sum      *Sum      `json:"sum,omitempty"`
	// Only staff reports have the rest. Attempt counts the gradings of the submission. Released is set if staff have
	// found its failure to start to be the student's own, and Regressed if the same files got further before.
	Provenance Provenance `json:"provenance,omitzero"`
	Attempt    int        `json:"attempt,omitempty"`
	Released   string     `json:"released,omitempty"`
	Regressed  bool       `json:"regressed,omitempty"`
	// Occasion is for appeals, and Sources has a fingerprint of each source file.
	Occasion *Occasion `json:"occasion,omitempty"`
	Sources  []string  `json:"sources,omitempty"`
}

// Occasion says when and how an attempt was made.
type Occasion struct {
	At      time.Time `json:"at"`
	Version string    `json:"version"`
	// Settings has each that can change a verdict, by the name of its flag.
	Settings map[string]string `json:"settings"`
}

// Grade says how a score came about.
type Grade struct {
	Points    float64 `json:"points"`
	MaxPoints float64 `json:"max_points"`
	// Final is the score before a checkpoint could raise it.
	Final      float64    `json:"final"`
	Checkpoint *float64   `json:"checkpoint,omitempty"`
	Categories []Category `json:"categories,omitempty"`
}

// Category is a part of a rubric, with its scenarios' points.
type Category struct {
	Name      string  `json:"name"`
	Weight    float64 `json:"weight,omitempty"`
	Points    float64 `json:"points"`
	MaxPoints float64 `json:"max_points"`
}

// ForStudent returns the report with one entry for all hidden scenarios, which tells only their
// points and whether all passed.
func (r *Report) ForStudent() *Report {
	public, hidden := *r, Report{}
	public.Scenarios, public.Digest, public.SuiteDigest = nil, "", ""
	public.Provenance, public.Attempt = Provenance{}, 0
	public.Released, public.Regressed = "", false
	public.Occasion, public.Sources = nil, nil
	if r.Sum != nil {
		public.Sum = &Sum{Mark: r.Sum.ForStudent(), Computed: r.Sum.Computed}
	}
	if o := r.Override; o != nil {
		public.Override = &Override{Score: o.Score, MaxScore: o.MaxScore, Computed: o.Computed}
	}
	for _, result := range r.Scenarios {
		result.Digest = ""
		result.Replay = nil
		if result.Coverage != nil {
			own := *result.Coverage
			own.Find = nil
			result.Coverage = &own
		}
		if !result.Hidden {
			public.Scenarios = append(public.Scenarios, result)
		} else if result.Verdict != NotApplicable {
			hidden.Scenarios = append(hidden.Scenarios, result)
		}
	}
	if hidden.Scenarios == nil {
		return &public
	}
	hidden.Conclude()
	all := Result{Name: "Hidden scenarios", Hidden: true, Verdict: hidden.Verdict, Score: hidden.Score, MaxScore: hidden.MaxScore}
	if all.Verdict != Pass {
		all.Findings = []Finding{{Verdict: all.Verdict, Rule: "hidden", Message: "Not every hidden scenario passed."}}
	}
	if hidden.Incomplete {
		all.Findings[0].Message = "Not every hidden scenario could be judged. The staff's report says why."
	}
	public.Scenarios = append(public.Scenarios, all)
	return &public
}

// Conclude totals the scenarios. What leaves the grade incomplete outweighs a failure here, and
// a report in which nothing was judged is an error.
func (r *Report) Conclude() {
	r.Format = ReportFormat
	r.Restore()
	r.setOutcome(Outcome{Verdict: Error})
	for _, result := range r.Scenarios {
		r.Score += result.Score
		r.MaxScore += result.MaxScore
	}
	r.Score, r.MaxScore = RoundPoints(r.Score), RoundPoints(r.MaxScore)
	for _, verdict := range []Verdict{Pass, Fail, Inconclusive, Error} {
		if r.Count(verdict) > 0 {
			r.Verdict = verdict
		}
	}
	if r.Held != "" {
		r.Verdict = Error
	}
	r.Incomplete = r.Verdict == Error || r.Verdict == Inconclusive
}

// Count is the number of scenarios with a verdict.
func (r *Report) Count(verdict Verdict) int {
	count := 0
	for _, result := range r.Scenarios {
		if result.Verdict == verdict {
			count++
		}
	}
	return count
}

// RoundPoints keeps four decimals, so that sums of points print as a person would add them.
func RoundPoints(points float64) float64 {
	return math.Round(points*1e4) / 1e4
}

// WhyIncomplete gives the first cause, and its mend if one is known. It is empty for a complete report.
func (r *Report) WhyIncomplete() string {
	switch {
	case !r.Incomplete:
		return ""
	case r.Sum != nil && r.Sum.Why != "":
		return r.Sum.Why
	case r.Held != "":
		return r.Held
	}
	for _, result := range r.Scenarios {
		for _, finding := range result.Findings {
			if finding.Verdict == Error || finding.Verdict == Inconclusive {
				return strings.TrimSpace(finding.Message + " " + finding.Hint)
			}
		}
	}
	return "No scenario applies."
}

// SharingNotice is the sentence for Sharing, or "".
func (r *Report) SharingNotice() string {
	if r.Sharing == "" {
		return ""
	}
	return "The servers shared one network and their folders, because " + r.Sharing + "."
}
