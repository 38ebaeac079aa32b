package marks

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

func lisbon(t *testing.T) *time.Location {
	zone, err := time.LoadLocation("Europe/Lisbon")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func scoring(score float64) func([]string) scenarios.Mark {
	return func(waived []string) scenarios.Mark {
		return scenarios.Mark{Status: scenarios.Complete, Score: min(16, score+float64(len(waived))), MaxScore: 16}
	}
}

func TestTimesAreReadAsThePlatformsWriteThem(t *testing.T) {
	for text, want := range map[string]string{
		"Friday, 15 May 2026, 11:59 PM": "2026-05-15T22:59:00Z", "Friday, May 15, 2026, 12:05 AM": "2026-05-14T23:05:00Z",
		"2026-05-15 16:00:01.123456000 -07:00": "2026-05-15T23:00:01Z", "2026-05-15 10:00:00 UTC": "2026-05-15T10:00:00Z",
		"2026-01-15T10:00:00+05:30": "2026-01-15T04:30:00Z", "2026-01-15T10:00:00-03:30": "2026-01-15T13:30:00Z", "2026-01-15": "2026-01-15T00:00:00Z",
		"05/06/2026 10:00": "", "yesterday": "", "2026-02-30 10:00": "",
	} {
		from, _, err := ParseTime(text, lisbon(t))
		if (err != nil) != (want == "") || err == nil && from.UTC().Format(time.RFC3339) != want {
			t.Errorf("%q gave %v, %v", text, from.UTC(), err)
		}
	}
}

func TestALatePenaltyCountsEachPeriodThatHasBegun(t *testing.T) {
	// The clocks go forward in the night after this deadline.
	_, deadline, _ := ParseTime("2026-03-28 23:59", lisbon(t))
	policy := Policy{Late: &Late{Deadline: deadline, Zone: lisbon(t), Grace: 10 * time.Minute, Period: day, Penalty: 12.5, IsPercent: true, Limit: 3 * day}}
	for _, c := range []struct {
		at   string
		more time.Duration
		want float64
	}{
		{"2026-03-28 23:59:59", 0, 10}, {"2026-03-29 00:09", 0, 10}, {"2026-03-29 00:10", 0, 8}, {"2026-03-30 12:00", 0, 6}, {"2026-04-02 12:00", 0, 0},
		{"2026-03-30 23:59", 2 * day, 10}, {"2026-03-31 00:30", 2 * day, 8}, {"2026-03-28T20:30:00-04:00", 0, 8},
	} {
		mark, _ := policy.Sum(Facts{Scenarios: scoring(10), HandedIn: HandIn{At: c.at}, Extension: &Extension{More: c.more}})
		if mark.Status != scenarios.Complete || mark.Score != c.want {
			t.Errorf("%s with %v more gave %+v", c.at, c.more, mark)
		}
	}
	for _, work := range []HandIn{{}, {At: "1/2/26"}} {
		if mark, _ := policy.Sum(Facts{Scenarios: scoring(10), HandedIn: work}); mark.Status != scenarios.Unfinished {
			t.Errorf("%+v gave %+v", work, mark)
		}
	}
}

func TestDecisionsApplyInTheirOrder(t *testing.T) {
	policy := Policy{Parts: []Part{{Name: "Report", Max: 4}}}
	total, more := scenarios.Override{Score: 5, MaxScore: 20}, scenarios.Override{Change: 1.5, MaxScore: 20}
	for want, decisions := range map[float64][]scenarios.Override{
		13: {total, more, {}}, 14.5: {more}, 5: {more, total}, 6.5: {total, more}, 14: {{Waive: "S"}}, 20: {{Change: 15, MaxScore: 20}}, 0: {{Change: -15, MaxScore: 20}},
	} {
		mark, _ := policy.Sum(Facts{Scenarios: scoring(10), Marks: map[string]float64{"Report": 3}, Decisions: InForce(decisions)})
		if mark.Status != scenarios.Complete || mark.Score != want || mark.MaxScore != 20 {
			t.Errorf("got %+v, want %v", mark, want)
		}
	}
	if mark, _ := policy.Sum(Facts{Scenarios: scoring(10), Decisions: []scenarios.Override{more}}); mark.Status != scenarios.Unfinished {
		t.Errorf("a grade without its part gave %+v", mark)
	}
}

func TestTheLinesAddUpToTheScore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	deadline := time.Date(2026, 5, 1, 0, 0, 0, 0, time.UTC)
	for range 500 {
		policy := Policy{Parts: []Part{{Name: "Report", Max: 4}}, Late: &Late{Deadline: deadline, Zone: time.UTC, Period: day, Penalty: 30 * random.Float64(), IsPercent: true}}
		mark, _ := policy.Sum(Facts{
			Scenarios: scoring(float64(random.IntN(1600)) / 100), Marks: map[string]float64{"Report": float64(random.IntN(9)) / 2},
			HandedIn:  HandIn{At: deadline.Add(time.Duration(random.IntN(200)-100) * time.Hour).Format(time.DateTime)},
			Decisions: []scenarios.Override{{Change: float64(random.IntN(20)) - 9.5, MaxScore: 20}},
		})
		sum := 0.0
		for _, line := range mark.Lines {
			sum += line.Points
		}
		if math.Abs(sum-mark.Score) > 1e-6 || mark.Score < 0 || mark.Score > 20 {
			t.Fatalf("got %+v", mark)
		}
	}
}
