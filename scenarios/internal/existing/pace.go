// Package existing is what the assignments share in grading a submission that was written for the course's
// original statement: the pace of its runs, the first trial of the guessed calls, and what can be judged.
package existing

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// MaxSlots bounds a run on the wall clock.
const MaxSlots = 300

// Unread is the rule of a client's line that no pattern fits.
const Unread = "output"

// Pace is the length of a run's slots, and the time that its servers get before the first.
type Pace struct {
	Slot, Startup time.Duration
	// IsLast says that no slower run can follow.
	IsLast bool
}

func paces(console *runner.Console) []Pace {
	slow := Pace{Slot: max(console.CourseSlot, console.SlotLength), Startup: 2 * console.Startup, IsLast: true}
	if console.Memory().Habits().NeedsCourseSlots {
		return []Pace{{Slot: slow.Slot, Startup: console.Startup}, slow}
	}
	return []Pace{{Slot: console.SlotLength, Startup: console.Startup}, slow}
}

// Confirm plays a scenario in short slots. A failure counts at once if its rule is timeless. Any other counts only if
// it comes again in the course's own slots. The error of play says why the scenario does not apply.
func Confirm(s *scenarios.Scenario, console *runner.Console, timeless []string, play func(Pace) (assignment.ConsoleRun, error)) assignment.Evidence {
	both := paces(console)
	first, err := play(both[0])
	if err != nil {
		return NotApplicable(err)
	}
	findings := findingsOf(s, first.Evidence)
	isCertain := func(f scenarios.Finding) bool {
		return f.Verdict != scenarios.Fail || slices.Contains(timeless, f.Rule)
	}
	if findings == nil || slices.ContainsFunc(findings, isCertain) {
		return first.Evidence
	}
	if findings[0].Rule == Unread {
		// More time will hardly mend a pattern.
		both[1].Slot = 2 * both[0].Slot
	}
	second, _ := play(both[1])
	findings = findingsOf(s, second.Evidence)
	switch {
	case findings == nil || slices.ContainsFunc(findings, isCertain):
	case findings[0].Rule == Unread:
		second.Halt.Verdict = scenarios.Error
	case second.Lag > second.Margin:
		second.Breaches, second.Halt = nil, &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "time", Detail: findings[0].Message,
			Message: fmt.Sprintf("The machine stalled for %v, so the wall clock proves nothing.", second.Lag.Round(time.Millisecond))}
	}
	return second.Evidence
}

func findingsOf(s *scenarios.Scenario, e assignment.Evidence) []scenarios.Finding {
	if e.Halt != nil {
		return append([]scenarios.Finding{*e.Halt}, e.Breaches...)
	}
	return append(e.Unmet(s.Expect), e.Breaches...)
}

// NotApplicable leaves a scenario out of the maximum, for a reason.
func NotApplicable(reason error) assignment.Evidence {
	return assignment.Evidence{Halt: &scenarios.Finding{Verdict: scenarios.NotApplicable, Rule: "console", Message: "This needs the gRPC contract: " + reason.Error() + "."}}
}

// Unfit says what a config cannot do in any assignment, or gives nil.
func Unfit(s *scenarios.Scenario) error {
	switch {
	case len(s.Cuts)+len(s.Faults) > 0 || s.Order != nil:
		return errors.New("it holds or breaks the links between servers")
	case slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 }):
		return errors.New("it starts a server late")
	case len(s.Schedule) > MaxSlots:
		return fmt.Errorf("it has more than %d slots to wait through", MaxSlots)
	}
	return nil
}

// OnWall gives a scenario's servers and schedule at this pace, with some slots of healing. A slot is at least as
// long as the real time that is to pass in it.
func (p Pace) OnWall(s *scenarios.Scenario, healing int) *scenarios.Scenario {
	wall := &scenarios.Scenario{Servers: s.Servers, SlotLength: p.Slot, Schedule: slices.Clone(s.Schedule)}
	for _, wait := range s.Waits {
		wall.SlotLength = max(wall.SlotLength, s.WaitIn(wait.Slot))
	}
	for range healing {
		wall.Schedule = append(wall.Schedule, s.Schedule.At(s.HealingSlot()))
	}
	return wall
}
