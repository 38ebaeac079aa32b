package runner

import (
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// world is where a scenario is played: among real processes, or in a simulation.
type world interface {
	// beginSlot kills the crashed, starts those that should run, and tells the servers and the
	// recorder. Links stay closed until rewire.
	beginSlot(ctx context.Context, slot int, crashed []string) error
	// rewire follows a change of the links.
	rewire()
	breakConnections(scenarios.Fault)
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
	// hadTheirChance counts the first of them, for which the links have settled since they last changed.
	hadTheirChance int
	// waived is set once patience has run out on what only the expectations wait for.
	waived bool
	// offScript holds the expectations after a premise whose slot has ended without it. What they
	// expect may never come.
	offScript map[*scenarios.Expectation]bool
	// hopedIn is the last slot in which a likely answer did not come.
	hopedIn int
	// waitedIn is the last slot whose real time has passed.
	waitedIn int
	began    time.Time
	asked    int
}

func play(ctx context.Context, w world, r *recorder, options Options) error {
	s := r.scenario
	c := &clock{world: w, scenario: s, driver: r.driver, recorder: r, links: r.links, options: options, agenda: agenda.New(s), faults: s.Faults}
	c.offScript = map[*scenarios.Expectation]bool{}
	for c.slot < s.HealingSlot() {
		if err := c.nextSlot(ctx); err != nil {
			return err
		}
	}
	if err := c.heal(ctx); err != nil {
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
	if err := c.beginSlot(ctx, c.slot, crashed); err != nil {
		return err
	}
	if c.slot == 1 {
		c.began = time.Now()
	}
	c.agenda.BeginSlot(c.slot)
	c.hadTheirChance = 0
	for c.faultIsNext() && c.faults[0].Turn == 0 {
		c.startFault()
	}
	c.rewire()
	return c.playSlot(ctx)
}

func (c *clock) faultIsNext() bool {
	return len(c.faults) > 0 && c.faults[0].Slots.First == c.slot && (c.faults[0].Turn == 0 || c.agenda.Precedes(c.faults[0].Turn))
}

func (c *clock) startFault() {
	if c.links.Start(c.faults[0]); !c.faults[0].Counts() {
		c.recorder.incident(c.faults[0])
	}
	c.breakConnections(c.faults[0])
	c.faults, c.hadTheirChance = c.faults[1:], 0
}

func (c *clock) quieten(ctx context.Context) error {
	return c.settle(ctx, len(c.waiting) > 0 || watchesFrozen(c.scenario, c.slot))
}

// submit asks for operations at once. All are recorded as called before any is sent.
func (c *clock) submit(ctx context.Context, ops ...*scenarios.Operation) {
	for _, op := range ops {
		c.recorder.call(op)
	}
	for _, op := range ops {
		if c.broadcast(ctx, op); c.links.Afflicts(scenarios.Double, op.Client) {
			c.broadcast(ctx, op)
		}
	}
}

func (c *clock) broadcast(ctx context.Context, op *scenarios.Operation) {
	var route Route
	c.recorder.locked(func() {
		if route = c.driver.Route(op, c.links.Up); route.Once {
			op.Server = route.Servers[0]
		}
	})
	for _, target := range route.Servers {
		c.send(ctx, op, target)
	}
}

func (c *clock) playSlot(ctx context.Context) error {
	for {
		if err := c.awaitDue(ctx); err != nil {
			return err
		}
		if c.releaseClients(ctx); c.hadTheirChance < len(c.waiting) {
			if err := c.quieten(ctx); err != nil {
				return err
			}
			c.hadTheirChance = len(c.waiting)
			c.releaseClients(ctx)
		}
		if c.faultIsNext() {
			// What came before is over first, so that the fault counts and holds only what follows.
			if err := c.quieten(ctx); err != nil {
				return err
			}
			c.startFault()
			c.rewire()
			continue
		}
		if asks := c.agenda.Next(); asks != nil {
			if err := c.ask(ctx, asks); err != nil {
				return err
			}
			continue
		}
		if over, err := c.endSlot(ctx); over || err != nil {
			return err
		}
	}
}

// endSlot reports false if something happened meanwhile that keeps the slot going.
func (c *clock) endSlot(ctx context.Context) (bool, error) {
	err := c.awaitCount(ctx)
	if err == nil {
		err = c.quieten(ctx)
	}
	if err != nil {
		return false, err
	}
	if length := c.scenario.WaitIn(c.slot); length > 0 && c.waitedIn < c.slot {
		c.waitedIn = c.slot
		return false, c.letPass(ctx, length)
	}
	err = c.keepPace(ctx, c.agenda.StartOf(c.slot+1))
	return !c.releaseClients(ctx) && c.debt() == nil, err
}

func (c *clock) ask(ctx context.Context, asks []agenda.Ask) error {
	if err := c.keepPace(ctx, c.agenda.Now()); err != nil {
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
			} else if answered = append(answered, op); len(still) < c.hadTheirChance {
				c.hadTheirChance--
			}
		}
		c.waiting = still
	})
	for _, op := range answered {
		if c.agenda.Answered(op.Client); c.links.Afflicts(scenarios.Repeat, op.Client) {
			c.broadcast(ctx, op)
		}
	}
	return answered != nil
}
