package runner

import (
	"context"
	"errors"
	"fmt"

	"github.com/boneyard/boneyard/scenarios"
)

const (
	// auditClient asks for the closing requests. No scenario can name a client so.
	auditClient = "(audit)"
	// idleSlots of healing may pass without an answer. In those after hastySlots the debt
	// is awaited a little, in case the slots have merely been too quick.
	idleSlots  = 20
	hastySlots = 8
)

// heal adds calm slots for as long as something is owed that takes them.
func (c *clock) heal(ctx context.Context) error {
	var last [2]int
	for idle := 0; ; idle++ {
		debt := c.owed(true)
		if debt == nil {
			return nil
		}
		c.recorder.locked(func() {
			progress := [2]int{c.asked, len(c.recorder.pending)}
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

func (c *clock) awaitHealing(ctx context.Context, debt *Debt, idle int) error {
	c.recorder.locked(func() { c.recorder.awaited = debt.Operation })
	_, unimplemented := c.recorder.refusedByAll()
	if unimplemented {
		return c.overdue(ctx, *debt, allRefused)
	}
	if idle < hastySlots {
		return nil
	}
	patience := c.likelyTimeout()
	if idle == idleSlots {
		patience = c.patience()
	}
	err := c.awaitDebt(ctx, debt, patience, func() bool { return !same(c.owed(true), debt) })
	switch {
	case !errors.Is(err, errOutOfPatience):
		return err
	case idle == idleSlots && errors.Is(err, errRefused):
		return c.overdue(ctx, *debt, allRefused)
	case idle == idleSlots:
		return c.overdue(ctx, *debt, fmt.Sprintf("Boneyard let %d calm slots pass, and then waited %v.", idle, patience))
	}
	return nil
}

func (c *clock) audit(ctx context.Context) error {
	for round, asked := 0, 0; ; round++ {
		var requests []scenarios.Request
		c.recorder.locked(func() { requests = c.driver.Audit(round) })
		if len(requests) == 0 {
			return c.letSettle(ctx)
		}
		for _, request := range requests {
			asked++
			c.submit(ctx, &scenarios.Operation{Origin: scenarios.FromAudit, Client: auditClient, Number: asked, Request: request})
			err := c.awaitDue(ctx)
			if err != nil {
				return err
			}
			err = c.heal(ctx)
			if err != nil {
				return err
			}
		}
	}
}
