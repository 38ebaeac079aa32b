package clock

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// PersistenceTick is how often a Director is asked whether it still waits.
const PersistenceTick = 200 * time.Millisecond

// Director is a second source of decisions beside the scenario, such as a person.
type Director interface {
	// Decide is called before the first slot, and whenever all that is written for a slot is done.
	Decide(context.Context, Position) (Decision, error)
	// Transcribe is told of each deed.
	Transcribe(Deed)
	// Persists says whether to go on waiting for something after the patience. It may be called from any goroutine.
	Persists(owed string) bool
}

// Position is how far a run has come.
type Position struct {
	// Scenario is the one that is played. Only a Decision may change it.
	Scenario *scenarios.Scenario
	Slot     int
	// History is a copy, and Waiting lists the clients that have no answer yet.
	History *scenarios.History
	Waiting []string
}

// Deed is a fault that has started, or else some operations that were asked for at once.
type Deed struct {
	Slot       int
	Fault      *scenarios.Fault
	Operations []Asked
}

// Asked has a Server if the operation went to that one alone.
type Asked struct {
	Client, Server string
	Request        scenarios.Request
}

// Decision is carried out in the order of its fields. Each may be empty.
type Decision struct {
	// Amend changes the scenario. It must replace the slices that it changes, and keep what has been played.
	Amend     func(*scenarios.Scenario)
	Fault     *scenarios.Fault
	Operation *Asked
	EndsSlot  bool
}

// obey returns when the director ends the slot.
func (c *skipping) obey(ctx context.Context) error {
	for c.Director != nil {
		c.releaseClients(ctx)
		d, err := c.Director.Decide(ctx, c.position())
		if err != nil {
			return err
		}
		if d.Amend != nil {
			c.recorder.Locked(func() { d.Amend(c.scenario) })
		}
		if d.Fault != nil {
			c.faults = slices.Insert(slices.Clone(c.faults), 0, *d.Fault)
			err = c.startFault(ctx)
			c.Rewire()
		}
		if d.Operation != nil {
			err = c.ask(ctx, []agenda.Ask{c.agenda.Interject(d.Operation.Client, d.Operation.Request)})
		}
		if err == nil && (d.Fault != nil || d.Operation != nil) {
			err = c.playSlot(ctx)
		}
		if err != nil || d.EndsSlot {
			return err
		}
	}
	return nil
}

func (c *skipping) position() Position {
	p := Position{Scenario: c.scenario, Slot: c.slot, History: &scenarios.History{}}
	c.recorder.Locked(func() {
		h := &c.recorder.History
		p.History.SlotStarts = slices.Clone(h.SlotStarts)
		p.History.Events = slices.Clone(h.Events)
		p.History.Incidents = slices.Clone(h.Incidents)
		p.History.Messages = slices.Clone(h.Messages)
		for _, op := range h.Operations {
			copied := *op
			copied.Answers = slices.Clone(op.Answers)
			copied.Errors = maps.Clone(op.Errors)
			p.History.Operations = append(p.History.Operations, &copied)
		}
	})
	for _, op := range c.waiting {
		p.Waiting = append(p.Waiting, op.Client)
	}
	return p
}

func (c *skipping) noteDeed(fault *scenarios.Fault, ops []*scenarios.Operation) {
	if c.Director == nil {
		return
	}
	deed := Deed{Slot: c.slot, Fault: fault}
	for _, op := range ops {
		deed.Operations = append(deed.Operations, Asked{Client: op.Client, Server: op.Server, Request: op.Request})
	}
	c.Director.Transcribe(deed)
}

// persist goes on with a wait that has run out of patience, for as long as the director wants that.
func (c *skipping) persist(ctx context.Context, debt *clients.Debt, paid func() bool, err error) error {
	owed := cmp.Or(debt.What, "an answer")
	if debt.Operation != nil {
		owed += " to " + debt.Operation.String()
	}
	for c.Director != nil && errors.Is(err, process.ErrOutOfPatience) && !errors.Is(err, ErrRefused) && c.Director.Persists(owed) {
		err = c.Await(ctx, PersistenceTick, paid)
	}
	return err
}
