package console

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
)

// MaxSlots bounds a run on the wall clock.
const MaxSlots = 300

// Habits is what a calm start has shown of how a submission starts.
type Habits struct {
	// start is the place among the manifest's Starts, and configs has further paths at which it looks for its config.
	start   int
	configs []string
	// missed has the paths that it has tried to open in vain, and that could be a config's.
	missed []string
	// Startup is the time that its servers need before T, if that is more than the manifest says.
	Startup time.Duration
	// ListensAtStart is set if its servers wait for T before they listen.
	ListensAtStart bool
	// PassesAddresses is set if its servers tell each other where they listen.
	PassesAddresses bool
	// NeedsSuspicions is set if it cannot read an F line that has none.
	NeedsSuspicions bool
	// NeedsCourseSlots is set if it cannot answer within a short slot.
	NeedsCourseSlots bool
	// share is the part of the machine that its servers use while they wait.
	share int64
}

// Pace is the length of a run's slots, and the time that its servers get before the first.
type Pace struct {
	Slot, Startup time.Duration
	Habits        Habits
	// IsLast says that no slower run can follow.
	IsLast bool
}

// Pace has short slots, unless the attempt is careful or the servers need the course's own.
func (a Attempt) Pace(habits Habits) Pace {
	m := a.Manifest
	pace := Pace{Slot: m.SlotLength, Startup: m.Startup, Habits: habits, IsLast: a.Settings.Careful}
	if a.Settings.Careful || habits.NeedsCourseSlots {
		pace.Slot = max(m.CourseSlot, m.SlotLength)
	}
	if a.Settings.Careful {
		pace.Startup *= 2
	}
	return pace
}

// Margin is how long before its time a slot begins in a history.
func Margin(slot time.Duration) time.Duration {
	return clock.Margin(slot)
}

// NotApplicable leaves a scenario out of the maximum, for a reason.
func NotApplicable(reason error) check.Observation {
	message := "This needs the gRPC contract: " + reason.Error() + "."
	return check.Observation{Stop: &scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: "console", Message: message}}
}

// Unfit says what a config cannot do in any assignment, or gives nil.
func Unfit(s *scenarios.Scenario) error {
	switch {
	case len(s.Cuts) > 0 || s.Order != nil || slices.ContainsFunc(s.Faults, isMoreThanDelay):
		return errors.New("it does more to messages than delay them")
	case slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 }):
		return errors.New("it starts a server late")
	case slices.ContainsFunc(s.Expect, needsContract):
		return errors.New("it counts messages or clients, or looks at a single server's replies")
	case len(s.Schedule) > MaxSlots:
		return fmt.Errorf("it has more than %d slots to wait through", MaxSlots)
	}
	return nil
}

func needsContract(e scenarios.Expectation) bool {
	hasRole := slices.ContainsFunc(e.Rows, func(row scenarios.Row) bool { return row.Cells[scenarios.RoleColumn] != nil })
	return e.Kind == scenarios.Joint || e.Kind == scenarios.MessageBound || e.Kind == scenarios.Sees && (e.Servers != nil || hasRole)
}

// isMoreThanDelay picks the faults that the original statement's channels do not have.
func isMoreThanDelay(f scenarios.Fault) bool {
	return f.Picks() || !slices.Contains([]scenarios.FaultKind{scenarios.Hold, scenarios.Partition, scenarios.Reach, scenarios.Delay, scenarios.Slow}, f.Kind)
}

// Config gives a scenario's servers and schedule at this pace, with some slots of healing. A slot is at least as
// long as the real time that is to pass in it.
func (p Pace) Config(s *scenarios.Scenario, healing int) *scenarios.Scenario {
	wall := &scenarios.Scenario{Servers: s.Servers, SlotLength: p.Slot, Schedule: slices.Clone(s.Schedule)}
	for _, wait := range s.Waits {
		wall.SlotLength = max(wall.SlotLength, (s.WaitIn(wait.Slot) + time.Second - 1).Truncate(time.Second))
	}
	for range healing {
		wall.Schedule = append(wall.Schedule, s.Schedule.At(s.HealingSlot()))
	}
	return wall
}
