// Package wallclock follows a config's slots by the time of day, as processes started by hand do.
package wallclock

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxEarly is how long before midnight a start just after it is taken to mean tomorrow.
const maxEarly = time.Hour

// Clock knows when each slot begins.
type Clock struct {
	scenario *scenarios.Scenario
	start    time.Time
}

// New finds the moment that the scenario's Start means. Without one, slot 1 begins now.
func New(s *scenarios.Scenario, now time.Time) (Clock, error) {
	if s.Start == "" {
		return Clock{s, now}, nil
	}
	t, err := time.Parse(time.TimeOnly, s.Start)
	if err != nil {
		return Clock{}, err
	}
	for days := -1; days <= 1; days++ {
		c := Clock{s, time.Date(now.Year(), now.Month(), now.Day()+days, t.Hour(), t.Minute(), t.Second(), 0, now.Location())}
		if c.End().After(now) && (days < 1 || c.start.Sub(now) <= maxEarly) {
			return c, nil
		}
	}
	return Clock{}, textfile.Hintf("change the T line, or give every process the same --start "+now.Add(time.Minute).Format("15:04")+":00",
		"the run that starts at %s is over", s.Start)
}

// StartOf is when a slot begins.
func (c Clock) StartOf(slot int) time.Time {
	return c.start.Add(time.Duration(slot-1) * c.scenario.SlotLength)
}

// End is when the last slot ends.
func (c Clock) End() time.Time {
	return c.StartOf(c.scenario.HealingSlot())
}

func (c Clock) String() string {
	return fmt.Sprintf("slot 1 begins at %s and the last ends at %s", c.start.Format(time.TimeOnly), c.End().Format(time.TimeOnly))
}

// Follow begins each slot for a server at its time, and returns when the last has ended or the
// server is to crash. A slot that is over already begins frozen, so a latecomer does nothing in the
// name of the past; one that restarts is not told of such slots at all.
func (c Clock) Follow(ctx context.Context, id string, restarts bool, begin func(slot int, frozen bool, suspected []string) bool) (crashed bool) {
	begun := false
	for slot := 1; SleepUntil(ctx, c.StartOf(slot)) && slot < c.scenario.HealingSlot(); slot++ {
		over := !time.Now().Before(c.StartOf(slot + 1))
		if !over && slices.Contains(c.scenario.Schedule.At(slot).Crashed, id) {
			return true
		}
		if over && restarts && !begun {
			continue
		}
		begun = true
		begin(slot, over || !c.scenario.Active(slot, id), c.scenario.Suspects(slot, id))
	}
	return false
}

// SleepUntil reports false if ctx ended first.
func SleepUntil(ctx context.Context, moment time.Time) bool {
	select {
	case <-time.After(time.Until(moment)):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}
