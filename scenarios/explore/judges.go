package explore

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/trial"
)

// Judge runs a scenario. Only a simulation needs the seed.
type Judge func(ctx context.Context, s *scenarios.Scenario, seed uint64) scenarios.Result

// Judges are a search's ways to run a scenario.
type Judges struct {
	// Hasty may fail a slow submission. Replay judges as the command test does.
	Hasty, Replay Judge
	// Reference is nil if there is none, or if it is the reference that is searched.
	Reference Judge
	// IsExact says that a run always goes the same way.
	IsExact bool
}

// OnProcesses judges a submission. The request says how, and lacks only its scenario. The reference may be nil,
// and is opened only if there is a failure.
func OnProcesses(request trial.Request, submission *trial.Session, reference func() *trial.Session) Judges {
	with := func(session func() *trial.Session, isHasty bool) Judge {
		return func(ctx context.Context, s *scenarios.Scenario, _ uint64) scenarios.Result {
			r := request
			r.Scenario, r.Hasty = s, isHasty
			result := scenarios.Result{Name: s.Name, MaxScore: 1}
			began := time.Now()
			session().Play(ctx, r).Fill(&result)
			result.Seconds = time.Since(began).Seconds()
			return result
		}
	}
	own := func() *trial.Session { return submission }
	judges := Judges{Hasty: with(own, true), Replay: with(own, false)}
	if reference != nil {
		judges.Reference = with(reference, false)
	}
	return judges
}

// InSimulation judges simulated servers.
func InSimulation(a *assignment.Assignment, simulator scenarios.Simulator) Judges {
	judge := func(_ context.Context, s *scenarios.Scenario, seed uint64) scenarios.Result {
		return trial.Simulate(a, s, simulator, seed)
	}
	return Judges{Hasty: judge, Replay: judge, IsExact: true}
}
