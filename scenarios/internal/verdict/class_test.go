package verdict

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

func anyReport(r *rand.Rand) *scenarios.Report {
	report := &scenarios.Report{}
	for range 3 {
		result := scenarios.Result{Verdict: scenarios.Pass, Score: 1}
		if r.IntN(2) == 0 {
			halt := &evidence.Halt{Kind: pick(r, evidence.EndedEarly, evidence.NotListening, evidence.LimitReached, evidence.Overdue)}
			result = scenarios.Result{Verdict: scenarios.Fail, Cause: new(readHalt(halt).cause)}
		}
		report.Scenarios = append(report.Scenarios, result)
	}
	return report
}

func shuffled[T any](r *rand.Rand, items []T) []T {
	items = slices.Clone(items)
	r.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func TestNoOrderChangesAReview(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		var class, reordered []scenarios.Cause
		for range 1 + r.IntN(5) {
			report := anyReport(r)
			class = append(class, FirstStall(report))
			reordered = append(reordered, FirstStall(&scenarios.Report{Scenarios: shuffled(r, report.Scenarios)}))
		}
		hold, _ := Review(Standing{Stall: class[0]}, class)
		again, _ := Review(Standing{Stall: reordered[0]}, shuffled(r, reordered))
		return hold == again
	})
}

func TestTwinsGetOneGradeInWhateverShardsTheyMeet(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		twins := []*scenarios.Report{anyReport(r), anyReport(r), anyReport(r), anyReport(r)}
		other := shuffled(r, twins)
		byShards := []*scenarios.Report{slices.MaxFunc(other[:2], CompareGradings), slices.MaxFunc(other[2:], CompareGradings)}
		return slices.EqualFunc(slices.MaxFunc(twins, CompareGradings).Scenarios, slices.MaxFunc(byShards, CompareGradings).Scenarios,
			func(a, b scenarios.Result) bool { return a.Verdict == b.Verdict })
	})
}

func TestWhichStallsAreHeld(t *testing.T) {
	none, build := scenarios.Cause{}, scenarios.Cause{Rule: ruleBuild}
	for name, c := range map[string]struct {
		own    Standing
		others []scenarios.Cause
		want   Hold
	}{
		"alone":     {Standing{Stall: build}, nil, NotHeld},
		"half":      {Standing{Stall: build}, []scenarios.Cause{build, none, none}, NotHeld},
		"most":      {Standing{Stall: build}, []scenarios.Cause{build, none}, Shared},
		"released":  {Standing{Stall: build, Released: true, Regressed: true}, []scenarios.Cause{build}, NotHeld},
		"regressed": {Standing{Stall: build, Regressed: true}, nil, Regressed},
		"program":   {Standing{Stall: ContainsBoneyard}, nil, HasBoneyard},
		"no stall":  {Standing{}, []scenarios.Cause{none}, NotHeld},
	} {
		if got, _ := Review(c.own, append(c.others, c.own.Stall)); got != c.want {
			t.Errorf("%s: got %d", name, got)
		}
	}
}
