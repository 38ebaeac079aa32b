package verdict

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// ContainsBoneyard is the stall of a submission that has Boneyard's own program among its files.
var ContainsBoneyard = scenarios.Cause{Party: unknown, Kind: "contains_boneyard", Rule: "submission"}

// StallOf gives the cause of a failure to get going, which a fault in the machine or in the course's commands would give
// everyone. It is zero for any other result.
func StallOf(result scenarios.Result) scenarios.Cause {
	if result.Cause == nil {
		// It was stored before results had causes.
		Conclude(&result)
	}
	if result.Verdict != scenarios.Fail || !slices.Contains([]string{ruleBuild, ruleStart, ruleLimit, RuleManifest}, result.Cause.Rule) {
		return scenarios.Cause{}
	}
	return *result.Cause
}

// FirstStall gives a report's, whatever the order of its scenarios. It is zero unless all of them were judged.
func FirstStall(report *scenarios.Report) (first scenarios.Cause) {
	if report.Count(scenarios.Error)+report.Count(scenarios.Inconclusive) > 0 {
		return first
	}
	if report.OwnProgram != "" {
		return ContainsBoneyard
	}
	for _, result := range report.Scenarios {
		stall := StallOf(result)
		if stall.Rule != "" && (first.Rule == "" || cmp.Or(cmp.Compare(stall.Kind, first.Kind), cmp.Compare(stall.Code, first.Code)) < 0) {
			first = stall
		}
	}
	return first
}

// Standing is what the review of a class knows of one submission.
type Standing struct {
	Stall scenarios.Cause
	// Released says that staff have let this stall stand, and Regressed that the same files once passed where they now stall.
	Released, Regressed bool
}

// Hold is why a grade waits for staff.
type Hold int

// A stall is Shared if more than half of the class, and at least two, have it.
const (
	NotHeld Hold = iota
	HasBoneyard
	Regressed
	Shared
)

// Review decides on one submission. The class has the stall of each, its own among them. It also counts those that are alike.
func Review(own Standing, class []scenarios.Cause) (hold Hold, alike int) {
	for _, stall := range class {
		if stall == own.Stall {
			alike++
		}
	}
	switch {
	case own.Stall.Rule == "", own.Released:
	case own.Stall == ContainsBoneyard:
		hold = HasBoneyard
	case own.Regressed:
		hold = Regressed
	case alike > 1 && 2*alike > len(class):
		hold = Shared
	}
	return hold, alike
}

// CompareGradings orders two complete gradings of the same files. The greater is that of both. A proven failure
// stays, and else a pass shows that the failure was not certain.
func CompareGradings(a, b *scenarios.Report) int {
	sums := func(report *scenarios.Report) (provenFailures int, points float64) {
		for _, result := range report.Scenarios {
			points += result.Score
			if result.Cause != nil && result.Cause.Proven {
				provenFailures++
			}
		}
		return provenFailures, scenarios.RoundPoints(points)
	}
	provenOfA, pointsOfA := sums(a)
	provenOfB, pointsOfB := sums(b)
	byVerdicts := slices.CompareFunc(a.Scenarios, b.Scenarios, func(x, y scenarios.Result) int { return cmp.Compare(x.Verdict, y.Verdict) })
	return cmp.Or(cmp.Compare(provenOfA, provenOfB), cmp.Compare(pointsOfA, pointsOfB), byVerdicts)
}

// Vouch reads the reference's result on one of staff's own scenarios. It gives the cause that every submission
// gets in place of a run, or nil if the scenario is fair to ask.
func Vouch(reference scenarios.Result) *scenarios.Cause {
	switch reference.Verdict {
	case scenarios.Pass, scenarios.NotApplicable:
		return nil
	case scenarios.Fail:
		return &scenarios.Cause{Party: staff, Kind: KindReference, Rule: RuleScenario}
	}
	return &scenarios.Cause{Party: unknown, Kind: KindReference, Rule: RuleScenario}
}
