package trial

import (
	"context"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// Attend makes a single run that a person follows and may change. Of a sweep it makes the run with some count, or the first.
func (s *Session) Attend(ctx context.Context, a *assignment.Assignment, written *scenarios.Scenario, count int, attendant runner.Attendant) *Trial {
	switch {
	case s.Unfit != nil:
		return s.Unfit
	case s.project != nil:
		return Unplayed(scenarios.Errorf("console", "A submission in console mode follows the wall clock, and cannot be stopped between slots."))
	}
	played := new(*a.Staged(written))
	played.Faults = slices.Clone(played.Faults)
	for i, f := range played.Faults {
		if f.Count == scenarios.EveryCount {
			played.Faults[i].Count = max(count, f.Trigger.FirstCount())
			played.Faults[i].Swept = true
		}
	}
	settings := runner.Settings{Attendant: attendant}
	// It cannot be seen whether a server that the person has started is busy.
	settings.Careful = slices.ContainsFunc(played.Servers, func(server scenarios.Server) bool { return attendant.Starts(server.ID) })
	mismatch := s.mismatch(Request{Assignment: a, Scenario: written, AnyRole: true})
	d := s.decide(ctx, verdict.Experiment{Once: true}, func(verdict.Experiment) attempt {
		if mismatch != nil {
			return judge(a, played, check.Observation{Run: evidence.Run{Halt: mismatch}})
		}
		return judge(a, played, s.observe(ctx, a, played, s.calmStart(ctx, a, played.Servers), settings))
	})
	return s.present(d, a, played)
}
