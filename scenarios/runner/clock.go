package runner

import (
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
)

// world is where a scenario is played: among real processes, or in a simulation.
type world interface {
	// beginSlot kills the crashed, starts those that should run, and tells the servers and the
	// recorder. Links stay closed until rewire.
	beginSlot(ctx context.Context, slot int, crashed []string) error
	// rewire follows a change of the links.
	rewire()
	// beginFault does what the links alone cannot, such as breaking connections.
	beginFault(ctx context.Context, fault scenarios.Fault) error
	send(ctx context.Context, op *scenarios.Operation, target string)
	// await returns errOutOfPatience unless paid comes to hold.
	await(ctx context.Context, patience time.Duration, paid func() bool) error
	// settle is watchful while something could happen that should not.
	settle(ctx context.Context, watchful bool) error
	// letPass lets real time pass.
	letPass(ctx context.Context, length time.Duration) error
	// awaitCount gives a server that sends on a timer the time to set off its freeze or crash.
	awaitCount(ctx context.Context) error
	// usualPause is how long the servers are known to take over one step, at most.
	usualPause() time.Duration
	statuses(ctx context.Context) ([]string, error)
}

// clock plays a scenario. Time stands still while an answer is due, and jumps when none is.
type clock struct {
	world
	scenario *scenarios.Scenario
	driver   Driver
	recorder *recorder
	links    *faults.Links
	options  Options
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
	asked    int
}

func play(ctx context.Context, w world, r *recorder, options Options) error {
	s := r.scenario
	c := &clock{world: w, scenario: s, driver: r.driver, recorder: r, links: r.links, options: options, agenda: agenda.New(s), faults: s.Faults}
	c.afterMissedPremise = map[*scenarios.Expectation]bool{}
	for c.slot < s.HealingSlot() {
		err := c.nextSlot(ctx)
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

func (c *clock) nextSlot(ctx context.Context) error {
	if c.slot > 0 {
		c.noteMissedPremise()
	}
	c.slot++
	crashed := append(c.links.EndSlot(), c.scenario.Schedule.At(c.slot).Crashed...)
	c.recorder.locked(func() { c.recorder.lose(func(id string) bool { return !slices.Contains(crashed, id) }) })
	err := c.beginSlot(ctx, c.slot, crashed)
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
	c.rewire()
	if c.slot == 1 {
		c.open(ctx)
	}
	return c.playSlot(ctx)
}

// open asks for what the clock then waits for before any client starts, if it is due.
func (c *clock) open(ctx context.Context) {
	client, has := c.driver.(hosting.Client)
	if !has {
		return
	}
	for i, request := range client.Opening() {
		c.submit(ctx, &scenarios.Operation{Origin: scenarios.FromAudit, Client: scenarios.OpeningClient, Number: i + 1, Request: request})
	}
}

func (c *clock) faultIsNext() bool {
	return len(c.faults) > 0 && c.faults[0].Slots.First == c.slot && (c.faults[0].Turn == 0 || c.agenda.Precedes(c.faults[0].Turn))
}

func (c *clock) startFault(ctx context.Context) error {
	fault := c.faults[0]
	c.faults, c.settledFor = c.faults[1:], 0
	client, elects := c.driver.(hosting.Client)
	if elects && fault.Kind == scenarios.Depose {
		c.recorder.locked(func() { fault = client.Depose(fault) })
	}
	c.links.Start(fault)
	// One that counts messages is recorded when it fires.
	if !fault.Counts() {
		c.recorder.incident(fault)
	}
	return c.beginFault(ctx, fault)
}

func (c *clock) letSettle(ctx context.Context) error {
	return c.settle(ctx, len(c.waiting) > 0 || watchesFrozen(c.scenario, c.slot))
}

// submit asks for operations at once. All are recorded as called before any is sent.
func (c *clock) submit(ctx context.Context, ops ...*scenarios.Operation) {
	for _, op := range ops {
		c.recorder.call(op)
	}
	for _, op := range ops {
		c.broadcast(ctx, op)
		if c.links.Afflicts(scenarios.Double, op.Client) {
			c.broadcast(ctx, op)
		}
	}
}

func (c *clock) broadcast(ctx context.Context, op *scenarios.Operation) {
	var route Route
	c.recorder.locked(func() {
		route = c.driver.Route(op, c.links.Up)
		if route.Once {
			op.Server = route.Servers[0]
		}
	})
	for _, target := range route.Servers {
		c.send(ctx, op, target)
	}
}

func (c *clock) playSlot(ctx context.Context) error {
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
func (c *clock) awaitAnswers(ctx context.Context) error {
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
func (c *clock) advance(ctx context.Context) (over bool, err error) {
	if c.faultIsNext() {
		// What came before is over first, so that the fault counts and holds only what follows.
		err = c.letSettle(ctx)
		if err != nil {
			return false, err
		}
		err = c.startFault(ctx)
		c.rewire()
		return false, err
	}
	asks := c.agenda.Next()
	if asks != nil {
		return false, c.ask(ctx, asks)
	}
	return c.endSlot(ctx)
}

// endSlot reports false if something happened meanwhile that keeps the slot going.
func (c *clock) endSlot(ctx context.Context) (bool, error) {
	err := c.awaitCount(ctx)
	if err == nil {
		err = c.letSettle(ctx)
	}
	if err != nil {
		return false, err
	}
	length := c.scenario.WaitIn(c.slot)
	if length > 0 && c.waitedIn < c.slot {
		c.waitedIn = c.slot
		return false, c.letPass(ctx, length)
	}
	err = c.keepPace(ctx, c.agenda.StartOf(c.slot+1))
	released := c.releaseClients(ctx)
	return !released && c.debt() == nil, err
}

func (c *clock) ask(ctx context.Context, asks []agenda.Ask) error {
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
	return nil
}

// keepPace waits, in a real-time run, until the wall clock has caught up with a scenario time.
func (c *clock) keepPace(ctx context.Context, moment time.Duration) error {
	if !c.options.Realtime || c.slot >= c.scenario.HealingSlot() {
		return nil
	}
	return sleep(ctx, time.Until(c.began.Add(moment)))
}

// releaseClients lets the clients that have an answer, or have lost it, go on, and says whether there were any.
func (c *clock) releaseClients(ctx context.Context) bool {
	var answered []*scenarios.Operation
	c.recorder.locked(func() {
		c.recorder.lose(c.links.Up)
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
