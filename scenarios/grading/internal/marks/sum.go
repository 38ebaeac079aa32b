// Package marks adds up a whole grade: that of the scenarios, the parts that people mark, the late penalty and staff's
// decisions. It only computes, so a change in any of these runs no scenario.
package marks

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Policy is what a rubric adds to the scenarios. The zero value adds nothing.
type Policy struct {
	Parts []Part
	Late  *Late
	// Round may be nil.
	Round func(float64) float64
}

// Part is marked by people.
type Part struct {
	Name string
	Max  float64
}

// PartsMax is what all parts are worth together.
func (p Policy) PartsMax() (sum float64) {
	for _, part := range p.Parts {
		sum += part.Max
	}
	return sum
}

// Facts are those of one student, or those that all owners of a submission share.
type Facts struct {
	// Scenarios gives their grade, if some count as passed. It is nil if nothing was handed in.
	Scenarios func(waived []string) scenarios.Mark
	// Marks holds the points by part. A part that is ByMember is left out of the sum.
	Marks    map[string]float64
	ByMember map[string]bool
	HandedIn HandIn
	// Extension may be nil.
	Extension *Extension
	// Decisions are those in force, the group's first.
	Decisions []scenarios.Override
}

// InForce leaves out the decisions that were taken back.
func InForce(decisions []scenarios.Override) []scenarios.Override {
	for place, decision := range slices.Backward(decisions) {
		if decision.IsRemoval() {
			return decisions[place+1:]
		}
	}
	return decisions
}

// sum is a mark that is being added up.
type sum struct {
	scenarios.Mark
	round func(float64) float64
}

func (s *sum) add(points float64, reason, format string, args ...any) {
	points = scenarios.RoundPoints(min(max(s.Score+points, 0), s.MaxScore) - s.Score)
	s.Score = scenarios.RoundPoints(s.Score + points)
	s.Lines = append(s.Lines, scenarios.MarkLine{Text: fmt.Sprintf(format, args...), Points: points, Reason: reason})
}

func (s *sum) lack(why string) {
	s.Status = scenarios.Unfinished
	s.Why = strings.TrimSpace(s.Why + " " + why)
}

// Sum also returns the decision that has set the grade, if there is one.
func (p Policy) Sum(f Facts) (mark scenarios.Mark, total *scenarios.Override) {
	s := &sum{round: scenarios.RoundPoints}
	if p.Round != nil {
		s.round = p.Round
	}
	changes := f.Decisions
	for place, decision := range f.Decisions {
		if decision.IsTotal() {
			total, changes = &f.Decisions[place], f.Decisions[place+1:]
		}
	}
	switch {
	case total != nil:
		s.Mark = scenarios.Mark{Status: scenarios.Complete, MaxScore: total.MaxScore}
		s.add(total.Score, total.Reason, "Set by staff")
	case f.Scenarios == nil:
		return scenarios.Mark{Status: scenarios.NoSubmission}, nil
	case !p.addWork(s, f):
		return s.Mark, nil
	}
	for _, decision := range changes {
		if decision.Change != 0 {
			s.add(decision.Change*s.MaxScore/decision.MaxScore, decision.Reason, "Changed by staff")
		}
	}
	if total == nil && len(s.Lines) == 1 && s.Why == "" {
		s.Lines = nil
	}
	return s.Mark, total
}

// addWork returns false if the scenarios have no grade yet.
func (p Policy) addWork(s *sum, f Facts) bool {
	var waived, reasons []string
	for _, decision := range f.Decisions {
		if decision.Waive != "" {
			waived = append(waived, decision.Waive)
			reasons = append(reasons, decision.Waive+": "+decision.Reason)
		}
	}
	earned, granted := f.Scenarios(nil), f.Scenarios(waived)
	s.Mark = scenarios.Mark{Status: granted.Status, MaxScore: scenarios.RoundPoints(granted.MaxScore + p.PartsMax())}
	if granted.Status != scenarios.Complete {
		return false
	}
	s.add(earned.Score, "", "Scenarios, out of %v", granted.MaxScore)
	if waived != nil {
		// The name of a hidden one must not show.
		s.add(granted.Score-earned.Score, strings.Join(reasons, "; "), "%s waived by staff", textfile.Count(len(waived), "scenario"))
	}
	left := 0.0
	for _, part := range p.Parts {
		points, isMarked := f.Marks[part.Name]
		switch {
		case isMarked:
			s.add(points, "", "%s, out of %v", part.Name, part.Max)
		case f.ByMember[part.Name]:
			s.add(0, "", "%s is marked for each member, and is not in this sum", part.Name)
			left += part.Max
		default:
			s.lack(fmt.Sprintf("The part %q has no mark yet.", part.Name))
		}
	}
	if p.Late != nil {
		p.Late.charge(s, f.HandedIn, f.Extension)
	}
	s.MaxScore = scenarios.RoundPoints(s.MaxScore - left)
	return true
}
