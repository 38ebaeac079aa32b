package runner

import (
	"context"
	"errors"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// joinFraction of the patience passes before a server that does not listen is taken to wait for its peers.
const joinFraction = 5

// applyConditions freezes, wakes and steers the servers that were not written for Boneyard. It needs the links, since a server
// may talk to its peers before it answers a debug call.
func (r *run) applyConditions(ctx context.Context) error {
	if r.host == nil || !r.isWired {
		return nil
	}
	slot, _ := r.recorder.CurrentSlot()
	return r.each(ctx, alive, func(s *server) error {
		condition := hosting.Condition{
			Frozen: !r.links.IsOpen(s.ID, s.ID) || !r.scenario.Active(slot, s.ID),
			Slow:   r.links.Afflicts(scenarios.Slow, s.ID),
			Leader: r.scenario.Leader(slot, s.ID),
		}
		suspended := condition.Frozen && !r.layout.FreezesItself
		s.suspend(suspended)
		if suspended {
			return nil
		}
		err := r.host.Steer(steering{r, ctx}, s.ID, s.told, condition)
		s.told = condition
		return err
	})
}

// openLinksIfStartsWait is for a program that joins its peers before it listens. The links are held at
// first all the same, since another program may not survive a call to a peer that is not up yet.
func (r *run) openLinksIfStartsWait(ctx context.Context, slot int) (stop func()) {
	if r.layout.Control {
		return func() {}
	}
	if r.layout.InOrder && slot == 1 {
		// Each may need those before it, and no fault has begun yet.
		r.network.Set(links.OpenAll)
		return func() { r.network.Set(links.HoldAll) }
	}
	patient, cancel := process.WithPatience(ctx, r.patience/joinFraction, r.load)
	done := make(chan struct{})
	go func() {
		defer close(done)
		<-patient.Done()
		if !errors.Is(context.Cause(patient), process.ErrOutOfPatience) {
			return
		}
		planned := faults.New(r.scenario)
		planned.BeginSlot(slot)
		for _, fault := range r.scenario.Faults {
			if fault.Slots.Contains(slot) {
				planned.Start(fault)
			}
		}
		r.network.Set(links.Policy{State: func(link links.Link, _ *links.Message) faults.State {
			if r.scenario.Server(link.From) == nil || r.scenario.Server(link.To) == nil {
				return faults.Held
			}
			return planned.State(link.From, link.To)
		}})
	}()
	return func() {
		cancel()
		<-done
		r.network.Set(links.HoldAll)
	}
}
