package wallclock

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

func TestTheStartIsTheOneWhoseRunIsNotOver(t *testing.T) {
	for _, c := range []struct{ now, start, want string }{
		{"2030-05-02 12:00:00", "12:10:15", "2030-05-02 12:10:15"},
		{"2030-05-02 12:10:30", "12:10:15", "2030-05-02 12:10:15"},
		{"2030-05-02 23:59:58", "00:00:03", "2030-05-03 00:00:03"},
		{"2030-05-03 00:00:05", "23:59:55", "2030-05-02 23:59:55"},
		{"2030-05-02 12:00:00", "", "2030-05-02 12:00:00"},
		{"2030-05-02 15:00:00", "12:10:15", "over"},
	} {
		now, _ := time.Parse(time.DateTime, c.now)
		clock, err := New(&scenarios.Scenario{Start: c.start, Schedule: make(scenarios.Schedule, 3), SlotLength: 10 * time.Second}, now)
		got := "over"
		if err == nil {
			got = clock.StartOf(1).Format(time.DateTime)
		}
		if got != c.want {
			t.Errorf("T %s at %s: got %s, want %s", c.start, c.now, got, c.want)
		}
	}
}

func TestALatecomerIsFrozenInThePastAndKeepsTheLastSlotsFreeze(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &scenarios.Scenario{Schedule: scenarios.Schedule{{}, {}, {Frozen: []string{"4"}}}, SlotLength: 10 * time.Second}
		began := time.Now()
		var got []string
		Clock{s, began.Add(-15 * time.Second)}.Follow(t.Context(), "4", false, func(slot int, frozen bool, _ []string) bool {
			got = append(got, fmt.Sprint(time.Since(began), slot, frozen))
			return true
		})
		if want := []string{"0s 1 true", "0s 2 false", "5s 3 true"}; !slices.Equal(got, want) || time.Since(began) != 15*time.Second {
			t.Errorf("got %q, and the end after %v", got, time.Since(began))
		}
	})
}
