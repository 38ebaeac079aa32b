package clock

import (
	"context"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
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

// WallTick is how often a run on the wall clock looks for news.
const WallTick = 20 * time.Millisecond

// Margin is how far the timers of a submission may be off, at each end of a slot.
func Margin(slot time.Duration) time.Duration {
	return slot / 10
}

// Dues is what the wall clock asks of an assignment. Its methods are used one at a time.
type Dues interface {
	// Awaits says whether an answer is due in this slot, so that the next operations wait for it.
	Awaits(op *scenarios.Operation, slot int) bool
	// Owed says whether an answer must come at all.
	Owed(op *scenarios.Operation) bool
	// Overdue gives the sentence for an operation that must not be open at the end of a slot, or "".
	// It is not asked about what came late in the slot.
	Overdue(op *scenarios.Operation, slot int) string
	// Audit lists the requests that show the final state.
	Audit() []scenarios.Request
}

// Wall is the clock for servers that keep their own time.
type Wall struct {
	// Written has the clients' operations, and Config the slots that the servers follow from Start.
	Written, Config *scenarios.Scenario
	Start           time.Time
	Client          Dues
	Recorder        *clients.Recorder
	// Hold closes and opens all links.
	Hold func(isHeld bool)
	// Submit asks for some operations at once.
	Submit func(context.Context, []*scenarios.Operation)
	// Overran is set by Play if some operation could not be asked for in its own slot.
	Overran bool
}

// wallClock is the state of Wall.Play.
type wallClock struct {
	*Wall
	agenda *agenda.Agenda
	slot   int
	// waiting holds the operations that have no answer, and lastAsked is when the newest was asked for.
	waiting   []*scenarios.Operation
	lastAsked time.Time
	// unfair holds those that were asked for late in this slot.
	unfair []*scenarios.Operation
	// faults holds those that have not started. While isDisturbed, one is in force.
	faults      []scenarios.Fault
	isDisturbed bool
	audits      []scenarios.Request
	audited     int
}

// Play ends as soon as nothing is left to do.
func (w *Wall) Play(ctx context.Context) error {
	c := &wallClock{Wall: w, agenda: agenda.New(w.Written), faults: w.Written.Faults, audits: w.Client.Audit()}
	for c.slot = 1; c.slot <= len(w.Config.Schedule); c.slot++ {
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
	w.Overran = true
	return nil
}

// at is the time at some part of this slot.
func (c *wallClock) at(part float64) time.Time {
	return c.Start.Add(time.Duration((float64(c.slot-1) + part) * float64(c.Config.SlotLength)))
}

func (c *wallClock) margin() time.Duration {
	return Margin(c.Config.SlotLength)
}

// turn begins a slot in the history one margin early, and keeps the links held until one margin after its start.
func (c *wallClock) turn(ctx context.Context) error {
	err := process.Sleep(ctx, time.Until(c.at(0))-c.margin())
	if err != nil {
		return err
	}
	c.Hold(true)
	c.Recorder.BeginSlot()
	c.Recorder.Links.BeginSlot(c.slot)
	c.Recorder.Locked(func() { c.Recorder.Lose(c.Recorder.Links.Up) })
	c.agenda.BeginSlot(c.slot)
	c.unfair = nil
	c.isDisturbed = slices.ContainsFunc(c.Written.Faults, func(f scenarios.Fault) bool { return f.Slots.Contains(c.slot) && f.Slots.First < c.slot })
	c.startFaults(func(turn int) bool { return turn == 0 })
	err = process.Sleep(ctx, time.Until(c.at(0))+c.margin())
	c.Recorder.Locked(func() { c.Recorder.WatchingFrozen = WatchesFrozen(c.Written, c.slot) })
	c.Hold(false)
	return err
}

// startFaults starts those of this slot whose turn has come.
func (c *wallClock) startFaults(hasCome func(turn int) bool) {
	for len(c.faults) > 0 && c.faults[0].Slots.First == c.slot && hasCome(c.faults[0].Turn) {
		c.Recorder.Links.Start(c.faults[0])
		c.Recorder.Incident(c.faults[0])
		c.faults = c.faults[1:]
		c.isDisturbed = true
	}
}

// playSlot reports true once nothing is left to do in the whole run.
func (c *wallClock) playSlot(ctx context.Context) (over bool, err error) {
	opening, closing := firstAsk, c.at(1).Add(-c.margin())
	if c.slot == 1 {
		opening = coldAsk
	}
	err = process.Sleep(ctx, time.Until(c.at(opening)))
	for err == nil && time.Now().Before(closing) {
		awaited, owed := c.release()
		isFree := !awaited && c.isTurnOver()
		mayAsk := isFree && time.Now().Before(c.at(lastAsk))
		isHealed := c.isPlayed() && !owed
		if isFree && time.Since(c.lastAsked) > c.margin()/2 {
			// The pause lets the slower servers catch up with the last answer.
			c.startFaults(c.agenda.Precedes)
		}
		switch {
		case c.isFaultNext():
			err = c.pause(ctx)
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
	c.closeSlot()
	return false, err
}

func (c *wallClock) closeSlot() {
	c.release()
	c.startFaults(func(int) bool { return true })
	if c.slot < c.Written.HealingSlot() && c.agenda.Remains() {
		c.Overran = true
	}
}

// isTurnOver says that the last operations are answered, or have had their share of the slot.
func (c *wallClock) isTurnOver() bool {
	return c.waiting == nil || time.Since(c.lastAsked) > time.Duration(turnShare*float64(c.Config.SlotLength))
}

// isPlayed says that nothing is left of the scenario as it was written.
func (c *wallClock) isPlayed() bool {
	return c.slot >= c.Written.HealingSlot() && !c.agenda.Remains()
}

func (c *wallClock) isFaultNext() bool {
	return len(c.faults) > 0 && c.faults[0].Slots.First == c.slot && c.agenda.Precedes(c.faults[0].Turn)
}

func (c *wallClock) pause(ctx context.Context) error {
	select {
	case <-c.Recorder.Changed:
	case <-time.After(WallTick):
	case <-ctx.Done():
	}
	return context.Cause(ctx)
}

// release lets the clients go on that have an answer, and says what holds for the other operations.
func (c *wallClock) release() (awaited, owed bool) {
	c.Recorder.Locked(func() {
		var still []*scenarios.Operation
		for _, op := range c.waiting {
			if op.First() != nil || op.Lost {
				c.agenda.Answered(op.Client)
				continue
			}
			still = append(still, op)
			awaited = awaited || !c.isDisturbed && c.Client.Awaits(op, c.slot)
			owed = owed || c.Client.Owed(op)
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
	err := process.Sleep(ctx, time.Until(c.at(opening+part*(fairAsk-opening))))
	c.ask(ctx, ops)
	return err
}

func (c *wallClock) ask(ctx context.Context, ops []*scenarios.Operation) {
	c.waiting, c.lastAsked = append(c.waiting, ops...), time.Now()
	if c.lastAsked.After(c.at(fairAsk)) {
		c.unfair = append(c.unfair, ops...)
	}
	c.Submit(ctx, ops)
}

// checkDue asks for nothing while messages are held, and leaves a slot for catching up with them.
func (c *wallClock) checkDue() (err error) {
	if c.Written.Disturbed(c.slot) || c.Written.Disturbed(c.slot-1) {
		return nil
	}
	c.Recorder.Locked(func() {
		for _, op := range c.waiting {
			if slices.Contains(c.unfair, op) {
				c.Overran = c.Overran || c.Client.Awaits(op, c.slot)
				continue
			}
			halt := evidence.Halt{Kind: evidence.Overdue, Owed: c.Client.Overdue(op, c.slot)}
			if halt.Owed != "" && err == nil {
				c.Recorder.NoteMissing(&halt, op)
				err = halt.Err()
			}
		}
	})
	return err
}
