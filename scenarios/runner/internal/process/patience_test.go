package process

import (
	"testing"
	"time"
)

func TestTheStopwatchLeavesOutTimeOffTheProcessor(t *testing.T) {
	const second = time.Second
	for name, c := range map[string]struct {
		busy       bool
		cpu, spent time.Duration
	}{
		"asleep":       {false, 0, second},
		"spinning":     {true, second, second},
		"on two cores": {true, 2 * second, second},
		"crowded out":  {true, second / 10, second / 10},
		"stopped":      {true, 0, second / maxStretch},
	} {
		var watch Stopwatch
		watch.Lap(0, Load{CPU: time.Hour})
		watch.Lap(second, Load{Busy: c.busy, CPU: time.Hour + c.cpu})
		if watch.Spent != c.spent {
			t.Errorf("%s: a second counted as %v, not %v", name, watch.Spent, c.spent)
		}
	}
}
