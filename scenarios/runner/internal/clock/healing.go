package clock

import (
	"context"
	"errors"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// auditClient asks for the closing requests. No scenario can name a client so.
	auditClient = "(audit)"
	// idleSlots of healing may pass without an answer. In those after hastySlots the debt
	// is awaited a little, in case the slots have merely been too quick.
	idleSlots  = 20
	hastySlots = 8
	// The pause before closing reads are repeated doubles between these.
	firstLagPause = 50 * time.Millisecond
	lastLagPause  = time.Second
)

// heal adds calm slots for as long as something is owed that takes them.
func (c *skipping) heal(ctx context.Context) error {
	var last [2]int
	for idle := 0; ; idle++ {
		debt := c.owed(true)
		if debt == nil {
			return nil
		}
		c.recorder.Locked(func() {
			progress := [2]int{c.asked, len(c.recorder.Pending)}
			if progress != last {
				last, idle = progress, 0
			}
		})
		err := c.awaitHealing(ctx, debt, idle)
		if err != nil {
			return err
		}
		err = c.nextSlot(ctx)
		if err != nil {
			return err
		}
	}
}

func (c *skipping) awaitHealing(ctx context.Context, debt *clients.Debt, idle int) error {
	c.recorder.Locked(func() { c.recorder.Awaited = debt.Operation })
	if c.recorder.Refusal().Unimplemented {
		return c.overdue(ctx, *debt, evidence.Halt{Kind: evidence.Unimplemented})
	}
	if idle < hastySlots {
		return nil
	}
	patience := c.likelyTimeout()
	if idle == idleSlots {
		patience = c.patience()
	}
	paid := func() bool { return !same(c.owed(true), debt) }
	err := c.awaitDebt(ctx, debt, patience, paid)
	if idle == idleSlots {
		err = c.persist(ctx, debt, paid, err)
	}
	switch {
	case !errors.Is(err, process.ErrOutOfPatience):
		return err
	case idle == idleSlots:
		return c.overdue(ctx, *debt, evidence.Halt{Kind: kindOf(err), Waited: patience, CalmSlots: idle})
	}
	return nil
}

func (c *skipping) audit(ctx context.Context) error {
	for round := 0; ; round++ {
		var requests []scenarios.Request
		c.recorder.Locked(func() { requests = c.driver.Audit(round) })
		if len(requests) == 0 {
			return c.converge(ctx)
		}
		err := c.readBack(ctx, requests)
		if err != nil {
			return err
		}
	}
}

func (c *skipping) readBack(ctx context.Context, requests []scenarios.Request) error {
	for _, request := range requests {
		c.audited++
		c.submit(ctx, &scenarios.Operation{Origin: scenarios.FromAudit, Client: auditClient, Number: c.audited, Request: request})
		err := c.awaitDue(ctx)
		if err == nil {
			err = c.heal(ctx)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// converge repeats the closing reads of a course whose reads may lag, until they have caught up.
func (c *skipping) converge(ctx context.Context) error {
	client, mayLag := c.driver.(hosting.Client)
	for waited := time.Duration(0); mayLag; {
		var lag *hosting.Lag
		c.recorder.Locked(func() { lag = client.Lag(c.recorder.History.Operations) })
		if lag == nil {
			break
		}
		if waited >= lag.Within {
			return (&evidence.Halt{Kind: evidence.Overdue, Owed: lag.Owed, Waited: waited, Moment: c.recorder.Now()}).Err()
		}
		pause := min(max(firstLagPause, waited), lastLagPause, lag.Within-waited)
		waited += pause
		err := c.hook(ctx, hosting.Tick)
		if err == nil {
			err = c.awaitDebt(ctx, &clients.Debt{}, pause, func() bool { return false })
		}
		if errors.Is(err, process.ErrOutOfPatience) {
			err = c.readBack(ctx, lag.Reads)
		}
		if err != nil {
			return err
		}
	}
	return c.letSettle(ctx)
}
