package runner

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
)

// Operations are asked for between these parts of a slot, clear of its election and of the next freeze.
const (
	firstAsk, lastAsk = 0.25, 0.75
	// In slot 1 the servers are still loading the code of their first calls.
	coldAsk = 0.4
	// An answer is due in its own slot only if it was asked for by then.
	fairAsk = 0.6
	// turnShare of a slot is the wait for an answer that is not due, before the next operation.
	turnShare = 0.05
)

// wallClock plays a scenario's operations while the servers keep their own time.
type wallClock struct {
	*callsStage
	agenda *agenda.Agenda
	slot   int
	// waiting holds the operations that have no answer, and lastAsked is when the newest was asked for.
	waiting   []*scenarios.Operation
	lastAsked time.Time
	// unfair holds those that were asked for late in this slot.
	unfair  []*scenarios.Operation
	audits  []scenarios.Request
	audited int
}

func (s *callsStage) play(ctx context.Context) error {
	c := &wallClock{callsStage: s, agenda: agenda.New(s.Written), audits: s.Client.Audit()}
	for c.slot = 1; c.slot <= len(s.Scenario.Schedule); c.slot++ {
		err := c.turn(ctx)
		if err != nil {
			return err
		}
		over, err := c.playSlot(ctx)
		if over || err != nil {
			return err
		}
		err = c.checkDue()
		if err != nil {
			return err
		}
	}
	s.overran = true
	return nil
}

// at is the time at some part of this slot.
func (c *wallClock) at(part float64) time.Time {
	return c.start.Add(time.Duration((float64(c.slot-1) + part) * float64(c.Scenario.SlotLength)))
}

func (c *wallClock) margin() time.Duration {
	return paced.Margin(c.Scenario.SlotLength)
}

// turn begins a slot in the history one margin early, and keeps the links held until one margin after its start.
func (c *wallClock) turn(ctx context.Context) error {
	err := sleep(ctx, time.Until(c.at(0))-c.margin())
	if err != nil {
		return err
	}
	c.turning.Store(true)
	c.recorder.beginSlot()
	c.recorder.links.BeginSlot(c.slot)
	c.recorder.locked(func() { c.recorder.lose(c.recorder.links.Up) })
	c.agenda.BeginSlot(c.slot)
	c.unfair = nil
	err = sleep(ctx, time.Until(c.at(0))+c.margin())
	c.recorder.locked(func() { c.recorder.watchingFrozen = watchesFrozen(c.Written, c.slot) })
	c.turning.Store(false)
	c.network.Wake()
	return err
}

// playSlot reports true once nothing is left to do in the whole run.
func (c *wallClock) playSlot(ctx context.Context) (over bool, err error) {
	opening, closing := firstAsk, c.at(1).Add(-c.margin())
	if c.slot == 1 {
		opening = coldAsk
	}
	err = sleep(ctx, time.Until(c.at(opening)))
	for err == nil && time.Now().Before(closing) {
		awaited, owed := c.release()
		isFree := !awaited && (c.waiting == nil || time.Since(c.lastAsked) > time.Duration(turnShare*float64(c.Scenario.SlotLength)))
		mayAsk, isHealed := isFree && time.Now().Before(c.at(lastAsk)), c.slot >= c.Written.HealingSlot() && !owed && !c.agenda.Remains()
		switch {
		case mayAsk && c.agenda.Remains():
			err = c.askNext(ctx, opening)
		case mayAsk && isHealed && c.audited < len(c.audits):
			c.audited++
			c.ask(ctx, []*scenarios.Operation{{Origin: scenarios.FromAudit, Client: auditClient, Number: c.audited, Request: c.audits[c.audited-1]}})
		case isHealed && c.audited == len(c.audits) && (c.waiting == nil || c.slot > c.Written.HealingSlot()):
			return true, nil
		default:
			err = c.pause(ctx)
		}
	}
	c.release()
	c.overran = c.overran || c.slot < c.Written.HealingSlot() && c.agenda.Remains()
	return false, err
}

func (c *wallClock) pause(ctx context.Context) error {
	select {
	case <-c.recorder.answered:
	case <-time.After(consoleTick):
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// release lets the clients go on that have an answer, and says what holds for the other operations.
func (c *wallClock) release() (awaited, owed bool) {
	c.recorder.locked(func() {
		var still []*scenarios.Operation
		for _, op := range c.waiting {
			if op.First() != nil || op.Lost {
				c.agenda.Answered(op.Client)
				continue
			}
			still = append(still, op)
			awaited, owed = awaited || c.Client.Awaits(op, c.slot), owed || c.Client.Owed(op)
		}
		c.waiting = still
	})
	return awaited, owed
}

// askNext spreads a script's operations over the slot as its waits say.
func (c *wallClock) askNext(ctx context.Context, opening float64) error {
	var ops []*scenarios.Operation
	for _, ask := range c.agenda.Next() {
		ops = append(ops, &scenarios.Operation{Origin: scenarios.FromClient, Client: ask.Client, Number: ask.Number, Request: ask.Request})
	}
	part := min(1, float64(c.agenda.Now()-c.agenda.StartOf(c.slot))/float64(c.Written.SlotLength))
	err := sleep(ctx, time.Until(c.at(opening+part*(fairAsk-opening))))
	c.ask(ctx, ops)
	return err
}

func (c *wallClock) ask(ctx context.Context, ops []*scenarios.Operation) {
	c.waiting, c.lastAsked = append(c.waiting, ops...), time.Now()
	if c.lastAsked.After(c.at(fairAsk)) {
		c.unfair = append(c.unfair, ops...)
	}
	c.submit(ctx, ops)
}

func (c *wallClock) checkDue() (err error) {
	c.recorder.locked(func() {
		for _, op := range c.waiting {
			if slices.Contains(c.unfair, op) {
				c.overran = c.overran || c.Client.Awaits(op, c.slot)
				continue
			}
			finding := c.Client.Overdue(op, c.slot)
			if finding != nil && err == nil {
				for _, server := range slices.Sorted(maps.Keys(op.Errors)) {
					finding.Detail += fmt.Sprintf("server %s: %s\n", server, op.Errors[server])
				}
				err = stop{*finding}
			}
		}
	})
	return err
}
