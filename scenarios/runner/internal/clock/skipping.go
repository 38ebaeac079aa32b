// Package clock plays a scenario: it begins its slots, lets the clients ask, and waits for what is due. There are two
// clocks. One skips idle time, and one follows the wall for servers that keep their own time.
package clock

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// Clock plays one scenario. The error is a halt, or the cause with which the context ended.
type Clock interface {
	Play(context.Context) error
}

// World is where a scenario is played: among real processes, or in a simulation.
type World interface {
	// BeginSlot kills the crashed, starts those that should run, and tells the servers and the
	// recorder. Links stay closed until rewire.
	BeginSlot(ctx context.Context, slot int, crashed []string) error
	// TellLate tells of the present slot those servers that BeginSlot has left out.
	TellLate(ctx context.Context, slot int) error
	// Rewire follows a change of the links.
	Rewire()
	// BeginFault does what the links alone cannot, such as breaking connections.
	BeginFault(ctx context.Context, fault scenarios.Fault) error
	Send(ctx context.Context, op *scenarios.Operation, target string)
	// Await returns process.ErrOutOfPatience, ErrRefused or ErrUnimplemented unless paid comes to hold.
	Await(ctx context.Context, patience time.Duration, paid func() bool) error
	// Settle is watchful while something could happen that should not.
	Settle(ctx context.Context, watchful bool) error
	// LetPass lets real time pass.
	LetPass(ctx context.Context, length time.Duration) error
	// AwaitCount gives a server that sends on a timer the time to set off its freeze or crash.
	AwaitCount(ctx context.Context) error
	// UsualPause is how long the servers are known to take over one step, at most.
	UsualPause() time.Duration
	// AskStatus has each server say how it is, for the history.
	AskStatus(ctx context.Context) error
}

// Hooked is a World whose course may have hooks.
type Hooked interface {
	Hook(ctx context.Context, moment hosting.Moment) error
}

// skipping is the harness's own clock. Time stands still while an answer is due, and jumps when none is.
type skipping struct {
	World
	Pace
	scenario *scenarios.Scenario
	driver   clients.Driver
	recorder *clients.Recorder
	links    *faults.Links
	// faults holds those that have not started.
	faults []scenarios.Fault
	agenda *agenda.Agenda
	slot   int
	// waiting holds the operations whose clients the agenda takes to be busy.
	waiting []*scenarios.Operation
	// settledFor counts the first of them, for which the links have settled since they last changed.
	// Those could have been answered, so the clock need not stop for them again.
	settledFor int
	// expectationsTimedOut is set once an answer has not come that only the expectations wait for.
	// The scenario has failed by then, so no more time is spent on such answers.
	expectationsTimedOut bool
	// afterMissedPremise holds the expectations that will not be judged. What they expect may never come.
	afterMissedPremise map[*scenarios.Expectation]bool
	// likelyMissedIn is the last slot in which a likely answer did not come. A slot waits in vain only once.
	likelyMissedIn int
	// waitedIn is the last slot whose real time has passed.
	waitedIn int
	began    time.Time
	// asked counts the clients' operations, and audited the closing reads.
	asked, audited int
}

// Pace is how long the skipping clock waits.
type Pace struct {
	// Patience is how long an answer that is due may take.
	Patience time.Duration
	// Realtime keeps to the scenario's own pace.
	Realtime bool
	// Director may be nil.
	Director Director
}

// Skipping returns the clock that skips idle time, for the scenario of a recorder.
func Skipping(w World, r *clients.Recorder, pace Pace) Clock {
	return &skipping{
		World:              w,
		Pace:               pace,
		scenario:           r.Scenario,
		driver:             r.Driver,
		recorder:           r,
		links:              r.Links,
		agenda:             agenda.New(r.Scenario),
		faults:             r.Scenario.Faults,
		afterMissedPremise: map[*scenarios.Expectation]bool{},
	}
}

// WatchesFrozen says whether a slot has servers that must keep their own freeze.
func WatchesFrozen(s *scenarios.Scenario, slot int) bool {
	return s.Unenforced && len(s.Schedule.At(slot).Frozen) > 0
}

func (c *skipping) Play(ctx context.Context) error {
	for c.slot < c.scenario.HealingSlot() {
		err := c.obey(ctx)
		if err == nil {
			err = c.nextSlot(ctx)
		}
		if err != nil {
			return err
		}
	}
	err := c.heal(ctx)
	if err != nil {
		return err
	}
	return c.audit(ctx)
}

func (c *skipping) nextSlot(ctx context.Context) error {
	err := c.leaveSlot(ctx)
	if err != nil {
		return err
	}
	c.slot++
	crashed := append(c.links.EndSlot(), c.scenario.Schedule.At(c.slot).Crashed...)
	c.recorder.Locked(func() { c.recorder.Lose(func(id string) bool { return !slices.Contains(crashed, id) }) })
	err = c.BeginSlot(ctx, c.slot, crashed)
	if err != nil {
		return err
	}
	if c.slot == 1 {
		c.began = time.Now()
	}
	c.agenda.BeginSlot(c.slot)
	c.settledFor = 0
	for c.faultIsNext() && c.faults[0].Turn == 0 {
		err = c.startFault(ctx)
		if err != nil {
			return err
		}
	}
	c.Rewire()
	if c.scenario.LateIn(c.slot) != nil {
		err = c.Settle(ctx, true)
		err = cmp.Or(err, c.TellLate(ctx, c.slot))
	}
	if err == nil {
		err = c.hook(ctx, hosting.SlotBegun)
	}
	if err != nil {
		return err
	}
	if c.slot == 1 {
		c.open(ctx)
	}
	return c.playSlot(ctx)
}

func (c *skipping) leaveSlot(ctx context.Context) error {
	if c.slot == 0 {
		return nil
	}
	c.noteMissedPremise()
	return c.hook(ctx, hosting.Tick)
}

func (c *skipping) hook(ctx context.Context, moment hosting.Moment) error {
	world, hasHooks := c.World.(Hooked)
	if !hasHooks {
		return nil
	}
	return world.Hook(ctx, moment)
}

// open asks for what the clock then waits for before any client starts, if it is due.
func (c *skipping) open(ctx context.Context) {
	client, has := c.driver.(hosting.Client)
	if !has {
		return
	}
	for i, request := range client.Opening() {
		c.submit(ctx, &scenarios.Operation{Origin: scenarios.FromAudit, Client: scenarios.OpeningClient, Number: i + 1, Request: request})
	}
}

func (c *skipping) faultIsNext() bool {
	return len(c.faults) > 0 && c.faults[0].Slots.First == c.slot && (c.faults[0].Turn == 0 || c.agenda.Precedes(c.faults[0].Turn))
}

func (c *skipping) startFault(ctx context.Context) error {
	fault := c.faults[0]
	c.faults, c.settledFor = c.faults[1:], 0
	c.noteDeed(new(fault), nil)
	if fault.Kind == scenarios.Settle {
		return nil
	}
	client, elects := c.driver.(hosting.Client)
	if elects && fault.Kind == scenarios.Depose {
		c.recorder.Locked(func() { fault = client.Depose(fault) })
	}
	c.links.Start(fault)
	// One that counts messages is recorded when it fires.
	if !fault.Counts() && !fault.Picks() {
		c.recorder.Incident(fault)
	}
	return c.BeginFault(ctx, fault)
}

func (c *skipping) letSettle(ctx context.Context) error {
	return c.Settle(ctx, len(c.waiting) > 0 || WatchesFrozen(c.scenario, c.slot))
}

// submit asks for operations at once. All are recorded as called before any is sent.
func (c *skipping) submit(ctx context.Context, ops ...*scenarios.Operation) {
	for _, op := range ops {
		c.recorder.Call(op)
	}
	for _, op := range ops {
		c.broadcast(ctx, op)
		if c.links.Afflicts(scenarios.Double, op.Client) {
			c.broadcast(ctx, op)
		}
	}
}

func (c *skipping) broadcast(ctx context.Context, op *scenarios.Operation) {
	var route clients.Route
	c.recorder.Locked(func() {
		route = c.driver.Route(op, c.links.Up)
		if route.Once {
			op.Server = route.Servers[0]
		}
	})
	for _, target := range route.Servers {
		c.Send(ctx, op, target)
	}
}

func (c *skipping) playSlot(ctx context.Context) error {
	for {
		err := c.awaitAnswers(ctx)
		if err != nil {
			return err
		}
		over, err := c.advance(ctx)
		if over || err != nil {
			return err
		}
	}
}

// awaitAnswers waits for those that are due, and gives the others the time to come if they can.
func (c *skipping) awaitAnswers(ctx context.Context) error {
	err := c.awaitDue(ctx)
	if err != nil {
		return err
	}
	c.releaseClients(ctx)
	if c.settledFor >= len(c.waiting) {
		return nil
	}
	err = c.letSettle(ctx)
	if err != nil {
		return err
	}
	c.settledFor = len(c.waiting)
	c.releaseClients(ctx)
	return nil
}

// advance goes on to the slot's next fault, its next operations, or its end.
func (c *skipping) advance(ctx context.Context) (over bool, err error) {
	if c.faultIsNext() {
		// What came before is over first, so that the fault counts and holds only what follows.
		err = c.letSettle(ctx)
		if err != nil {
			return false, err
		}
		err = c.startFault(ctx)
		c.Rewire()
		return false, err
	}
	asks := c.agenda.Next()
	if asks != nil {
		return false, c.ask(ctx, asks)
	}
	return c.endSlot(ctx)
}

// endSlot reports false if something happened meanwhile that keeps the slot going.
func (c *skipping) endSlot(ctx context.Context) (bool, error) {
	err := c.AwaitCount(ctx)
	if err == nil {
		err = c.letSettle(ctx)
	}
	if err != nil {
		return false, err
	}
	length := c.scenario.WaitIn(c.slot)
	if length > 0 && c.waitedIn < c.slot {
		c.waitedIn = c.slot
		return false, c.LetPass(ctx, length)
	}
	err = c.keepPace(ctx, c.agenda.StartOf(c.slot+1))
	released := c.releaseClients(ctx)
	return !released && c.debt() == nil, err
}

func (c *skipping) ask(ctx context.Context, asks []agenda.Ask) error {
	err := c.keepPace(ctx, c.agenda.Now())
	if err != nil {
		return err
	}
	ops := make([]*scenarios.Operation, len(asks))
	for i, ask := range asks {
		ops[i] = &scenarios.Operation{Origin: scenarios.FromClient, Client: ask.Client, Number: ask.Number, Request: ask.Request}
	}
	c.waiting, c.asked = append(c.waiting, ops...), c.asked+len(ops)
	c.submit(ctx, ops...)
	c.noteDeed(nil, ops)
	return nil
}

// keepPace waits, in a real-time run, until the wall clock has caught up with a scenario time.
func (c *skipping) keepPace(ctx context.Context, moment time.Duration) error {
	if !c.Realtime || c.slot >= c.scenario.HealingSlot() {
		return nil
	}
	return process.Sleep(ctx, time.Until(c.began.Add(moment)))
}

// releaseClients lets the clients that have an answer, or have lost it, go on, and says whether there were any.
func (c *skipping) releaseClients(ctx context.Context) bool {
	var answered []*scenarios.Operation
	c.recorder.Locked(func() {
		c.recorder.Lose(c.links.Up)
		var still []*scenarios.Operation
		for _, op := range c.waiting {
			if op.First() == nil && !op.Lost {
				still = append(still, op)
				continue
			}
			answered = append(answered, op)
			if len(still) < c.settledFor {
				c.settledFor--
			}
		}
		c.waiting = still
	})
	for _, op := range answered {
		c.agenda.Answered(op.Client)
		if c.links.Afflicts(scenarios.Repeat, op.Client) {
			c.broadcast(ctx, op)
		}
	}
	return answered != nil
}
