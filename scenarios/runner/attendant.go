package runner

import (
	"context"
	"errors"
	"os"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// These are what an Attendant is asked and answers.
type (
	// Position is how far a run has come.
	Position = clock.Position
	// Decision is what is to happen next.
	Decision = clock.Decision
	// Deed is a fault that has started, or some operations that were asked for at once.
	Deed = clock.Deed
	// Asked is one operation.
	Asked = clock.Asked
)

// Attendant stands for a person who follows a run, and adds decisions to its scenario.
type Attendant interface {
	clock.Director
	// See is told of all that happens, in its order. Calls do not overlap.
	See([]Sighting)
	// Starts says whether the person starts a server. If so, AskToStart is called for each of its starts.
	Starts(server string) bool
	AskToStart(server string, launch Launch)
}

// Launch says how a server is started. Env has only what differs from the harness's own.
type Launch struct {
	Dir          string
	Env, Command []string
}

// director shows the attendant all that has happened before it decides.
type director struct {
	Attendant
	spectator *spectator
}

func (d director) Decide(ctx context.Context, p Position) (Decision, error) {
	d.spectator.look(ctx)
	return d.Attendant.Decide(ctx, p)
}

// withPatience ends a context as process.WithPatience does, unless an attendant wants to wait on.
func (r *run) withPatience(ctx context.Context, patience time.Duration, s *server, owed string) (context.Context, context.CancelFunc) {
	started := s.process
	patient, cancel := process.WithPatience(ctx, patience, func() process.Load { return r.loadOf(started) })
	if r.settings.Attendant == nil {
		return patient, cancel
	}
	persistent, end := context.WithCancelCause(ctx)
	context.AfterFunc(patient, func() {
		for errors.Is(context.Cause(patient), process.ErrOutOfPatience) && persistent.Err() == nil && r.settings.Attendant.Persists(owed+" of server "+s.ID) {
			_ = process.Sleep(persistent, clock.PersistenceTick)
		}
		end(context.Cause(patient))
	})
	return persistent, func() {
		end(nil)
		cancel()
	}
}

func (r *run) isLeftOut(s *server) bool {
	return r.settings.Attendant != nil && r.settings.Attendant.Starts(s.ID)
}

// leaveOut has the person start a server. Where the scenario kills it, the run waits until the person has ended it.
func (r *run) leaveOut(ctx context.Context, s *server, spec process.Spec) *process.Process {
	own := os.Environ()
	launch := Launch{Dir: spec.Dir, Command: spec.Command, Env: slices.DeleteFunc(spec.Env, func(pair string) bool { return slices.Contains(own, pair) })}
	r.settings.Attendant.AskToStart(s.ID, launch)
	return process.StandIn(func() {
		for s.target().Listens(ctx) && r.settings.Attendant.Persists("you to end server "+s.ID+", which has crashed") {
			_ = process.Sleep(ctx, clock.PersistenceTick)
		}
	})
}
