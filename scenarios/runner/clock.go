package runner

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
)

// Settling never decides a verdict: a slot that ends early looks like a slow network, which a
// correct implementation survives. It only gives wrong behaviour the time to show.
const (
	quietTime = time.Millisecond
	// watchfulQuietTime applies while something could happen that should not.
	watchfulQuietTime = 25 * time.Millisecond
	// maxSettling ends the wait for a submission that never goes quiet.
	maxSettling = 250 * time.Millisecond
)

const operationsPerPatience = 1000

// auditClient asks for the closing requests. No scenario can name a client so.
const auditClient = "(audit)"

// clock plays a scenario. Time stands still while an answer is due, and jumps when none is.
type clock struct {
	*run
	agenda *agenda.Agenda
	slot   int
	// waiting holds the operations whose clients the agenda takes to be busy.
	waiting []*scenarios.Operation
	// waived is set once patience has run out on what only the expectations wait for.
	waived bool
	began  time.Time
	asked  int
}

func (r *run) play(ctx context.Context) error {
	c := &clock{run: r, agenda: agenda.New(r.scenario)}
	for c.slot = 1; c.slot <= r.scenario.HealingSlot(); c.slot++ {
		if err := r.beginSlot(ctx, c.slot); err != nil {
			return err
		}
		if c.slot == 1 {
			c.began = time.Now()
		}
		c.agenda.BeginSlot(c.slot)
		if err := c.playSlot(ctx); err != nil {
			return err
		}
	}
	c.slot = r.scenario.HealingSlot()
	return c.audit(ctx)
}

func (c *clock) playSlot(ctx context.Context) error {
	for {
		if err := c.awaitDue(ctx); err != nil {
			return err
		}
		if c.releaseClients(); len(c.waiting) > 0 {
			if err := c.settle(ctx); err != nil {
				return err
			}
			c.releaseClients()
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
	if len(c.waiting) == 0 {
		if err := c.settle(ctx); err != nil {
			return false, err
		}
	}
	err := c.keepPace(ctx, c.agenda.StartOf(c.slot+1))
	return !c.releaseClients() && c.debt() == nil, err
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
	c.send(ctx, ops...)
	return nil
}

// keepPace waits, in a real-time run, until the wall clock has caught up with a scenario time.
func (c *clock) keepPace(ctx context.Context, moment time.Duration) error {
	if !c.options.Realtime || c.slot == c.scenario.HealingSlot() {
		return nil
	}
	return sleep(ctx, time.Until(c.began.Add(moment)))
}

// releaseClients lets the clients that have an answer go on, and says whether there were any.
func (c *clock) releaseClients() bool {
	before := len(c.waiting)
	c.recorder.locked(func() {
		c.waiting = slices.DeleteFunc(c.waiting, func(op *scenarios.Operation) bool {
			if op.First() != nil {
				c.agenda.Answered(op.Client)
			}
			return op.First() != nil
		})
	})
	return len(c.waiting) < before
}

func (c *clock) audit(ctx context.Context) error {
	var requests []scenarios.Request
	c.recorder.locked(func() { requests = c.driver.Audit() })
	for i, request := range requests {
		c.send(ctx, &scenarios.Operation{Origin: scenarios.FromAudit, Client: auditClient, Number: i + 1, Request: request})
		if err := c.awaitDue(ctx); err != nil {
			return err
		}
	}
	return c.settle(ctx)
}

func (c *clock) debt() (debt *Debt) {
	c.recorder.locked(func() {
		debt = c.driver.Due(c.slot, c.recorder.pending)
		for _, op := range c.recorder.pending {
			if debt == nil && c.scenario.ExpectsAnswer(op, c.slot) {
				debt = &Debt{Operation: op, Expected: true}
			}
		}
	})
	if debt != nil && debt.Expected && c.waived {
		return nil
	}
	return debt
}

// awaitDue returns when nothing is owed. Patience starts again with each debt that is paid.
func (c *clock) awaitDue(ctx context.Context) error {
	for debt := c.debt(); debt != nil; debt = c.debt() {
		switch err := c.awaitPayment(ctx, *debt); {
		case err == nil:
		case !errors.Is(err, errOutOfPatience):
			return err
		case debt.Expected:
			c.waived = true
		default:
			return c.overdue(ctx, *debt)
		}
	}
	return nil
}

// patience grows with the run, since a server that wakes may have to replay all of it first.
func (c *clock) patience() time.Duration {
	return c.options.Patience + time.Duration(c.asked)*c.options.Patience/operationsPerPatience
}

func (c *clock) awaitPayment(ctx context.Context, debt Debt) error {
	patient, cancel := withPatience(ctx, c.patience())
	defer cancel()
	for {
		select {
		case <-c.recorder.answered:
		case <-patient.Done():
		}
		if now := c.debt(); now == nil || *now != debt {
			return nil
		}
		if patient.Err() != nil {
			return context.Cause(patient)
		}
	}
}

func (c *clock) overdue(ctx context.Context, debt Debt) error {
	finding := scenarios.Failf("due", "%s", debt.Missing)
	lines := []string{fmt.Sprintf("Boneyard waited %v.", c.patience())}
	if op := debt.Operation; op != nil {
		c.recorder.locked(func() {
			for _, id := range slices.Sorted(maps.Keys(op.Errors)) {
				lines = append(lines, fmt.Sprintf("server %s ended the call with %s", id, op.Errors[id]))
			}
		})
	}
	if _, err := c.poll(ctx); err != nil {
		return err
	}
	for _, s := range c.servers {
		if s.status != "" {
			lines = append(lines, fmt.Sprintf("status of %s: %s", s, s.status))
		}
	}
	finding.Detail = strings.Join(lines, "\n")
	return stop{finding}
}

// settle waits until the links have been quiet for a while and every server has answered a call,
// which shows that it has had its turn on the processor.
func (c *clock) settle(ctx context.Context) error {
	quiet := quietTime
	if len(c.waiting) > 0 || c.watchesFrozen(c.slot) {
		quiet = watchfulQuietTime
	}
	activity := func() (count uint64) {
		c.recorder.locked(func() { count = c.recorder.activity })
		return count
	}
	for deadline := time.Now().Add(maxSettling); ; {
		before := activity()
		slowest, err := c.poll(ctx)
		if err == nil {
			err = sleep(ctx, min(max(quiet, slowest), maxSettling))
		}
		if err != nil || activity() == before || time.Now().After(deadline) {
			return err
		}
	}
}
