package grading

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// Label gives a result its category, and hides it if it is to be hidden.
func (r *Rubric) Label(result *scenarios.Result) {
	result.Category = ""
	result.Hidden = hasHiddenTag(result.Tags)
	if r == nil {
		return
	}
	result.Hidden = result.Hidden || r.hidden.matches != nil && r.hidden.matches(result.Tags)
	if i := slices.IndexFunc(r.categories, func(c category) bool { return c.matches(result.Tags) }); i >= 0 {
		result.Category = r.categories[i].name
	}
	if r.search != nil && r.categories != nil && isOfSearch(result.Tags) {
		result.Category = searchCategory
	}
}

// Apply concludes a report and gives it the grade of its scenarios. It may be applied again, or after another rubric.
func (r *Rubric) Apply(report *scenarios.Report) {
	for i := range report.Scenarios {
		r.Label(&report.Scenarios[i])
	}
	r.scoreSearch(report.Scenarios)
	report.Conclude()
	report.Grade = nil
	if r == nil {
		return
	}
	g := &scenarios.Grade{Points: report.Score, MaxPoints: report.MaxScore}
	final, weights := share(g.Points, g.MaxPoints), 0.0
	weighted := 0.0
	for _, c := range r.categories {
		points, maxPoints := sum(report, func(result scenarios.Result) bool { return result.Category == c.name })
		g.Categories = append(g.Categories, scenarios.Category{Name: c.name, Weight: c.weight, Points: points, MaxPoints: maxPoints})
		// A category in which nothing applies leaves its weight to the others.
		if maxPoints > 0 {
			weighted, weights = weighted+c.weight*points/maxPoints, weights+c.weight
		}
	}
	if weights > 0 {
		final = weighted / weights
	}
	scale := cmp.Or(scenarios.RoundPoints(r.scale-r.policy.PartsMax()), g.MaxPoints)
	best := final
	if checkpoint, taken := r.checkpointOf(report); taken {
		shown := r.round(scale * checkpoint)
		best, g.Checkpoint = max(final, (1-r.checkpointShare)*final+r.checkpointShare*checkpoint), &shown
	}
	g.Final = min(r.round(scale*final), scale)
	report.Grade, report.Score, report.MaxScore = g, min(r.round(scale*best), scale), scale
}

// Concluding gives the function that scores a report of a single run, and makes it fit for the student.
func (r *Rubric) Concluding(showsHidden bool) func(*scenarios.Report) {
	return func(report *scenarios.Report) {
		r.Apply(report)
		if !showsHidden {
			*report = *report.ForStudent()
		}
	}
}

// Worth gives what each scenario adds to the final grade, and what the parts that people mark do.
func (r *Rubric) Worth(blanks []scenarios.Result) (worth []float64, parts float64) {
	report := &scenarios.Report{Scenarios: slices.Clone(blanks)}
	r.Apply(report)
	weights, shares := 0.0, map[string]float64{}
	for _, c := range cmp.Or(report.Grade, &scenarios.Grade{}).Categories {
		if c.MaxPoints > 0 {
			weights += c.Weight
			shares[c.Name] = c.Weight / c.MaxPoints
		}
	}
	_, points := sum(report, func(scenarios.Result) bool { return true })
	for _, result := range report.Scenarios {
		part := share(result.MaxScore, points)
		if weights > 0 {
			part = result.MaxScore * shares[result.Category] / weights
		}
		worth = append(worth, part*report.MaxScore)
	}
	if r == nil {
		return worth, 0
	}
	return worth, r.policy.PartsMax()
}

// isCheckpoint says whether some scenarios are the checkpoint itself, whose earlier grades then do not count.
func isCheckpoint(results []scenarios.Result) bool {
	return !slices.ContainsFunc(results, func(result scenarios.Result) bool { return !slices.Contains(result.Tags, "@checkpoint") })
}

// checkpointOf gives the checkpoint's grade from 0 to 1. Taking part was optional.
func (r *Rubric) checkpointOf(report *scenarios.Report) (float64, bool) {
	if r.checkpoint.matches == nil {
		grade, taken := r.earlierGrade(report)
		return grade, taken && !isCheckpoint(report.Scenarios)
	}
	points, maxPoints := sum(report, func(result scenarios.Result) bool { return r.checkpoint.matches(result.Tags) })
	return share(points, maxPoints), maxPoints > 0
}

func sum(report *scenarios.Report, counts func(scenarios.Result) bool) (points, maxPoints float64) {
	for _, result := range report.Scenarios {
		if counts(result) {
			points, maxPoints = points+result.Score, maxPoints+result.MaxScore
		}
	}
	return scenarios.RoundPoints(points), scenarios.RoundPoints(maxPoints)
}

func share(points, maxPoints float64) float64 {
	if maxPoints == 0 {
		return 0
	}
	return points / maxPoints
}

// round rounds halves up, also those that binary fractions put a hair below the half.
func (r *Rubric) round(grade float64) float64 {
	unit := math.Pow10(r.decimals)
	return math.Floor(grade*unit+0.5+1e-7) / unit
}

// Rounds labels results, and lists the places of the visible ones and of the hidden ones. Those run
// last, so that nothing that a submission remembers of them can show in the output of another.
func (r *Rubric) Rounds(results []scenarios.Result) (rounds [2][]int) {
	for i := range results {
		if r.Label(&results[i]); results[i].Hidden {
			rounds[1] = append(rounds[1], i)
		} else {
			rounds[0] = append(rounds[0], i)
		}
	}
	return rounds
}

func hasHiddenTag(tags []string) bool {
	return slices.ContainsFunc(tags, func(tag string) bool { return strings.EqualFold(tag, "@hidden") })
}
