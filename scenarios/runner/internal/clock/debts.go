package clock

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	operationsPerPatience = 1000
	// stepsPerAnswer is what a slow submission is allowed for one answer, and maxSlowness times the
	// patience the most that its pace can add.
	stepsPerAnswer = 20
	maxSlowness    = 5
	// A likely answer gets this fraction of the patience, once in a slot.
	likelyFraction = 20
)

// debt is what the clock stands still for.
func (c *skipping) debt() *clients.Debt {
	debt := c.owed(false)
	switch {
	case debt == nil, debt.Kind == clients.Eventual:
		return nil
	case debt.IsExpected() && c.expectationsTimedOut, debt.Kind == clients.Likely && c.likelyMissedIn == c.slot:
		return nil
	}
	return debt
}

// owed is the driver's first debt. Unless only the rules count, an expected answer may be one too.
func (c *skipping) owed(onlyRules bool) (debt *clients.Debt) {
	c.recorder.Locked(func() {
		c.recorder.Lose(c.links.Up)
		debt = c.recorder.Due(c.slot, c.recorder.Pending)
		isWeak := debt == nil || debt.Kind == clients.Likely || debt.Kind == clients.Eventual
		if isWeak && !onlyRules && !c.expectationsTimedOut {
			debt = cmp.Or(c.expectedAnswer(), debt)
		}
	})
	switch {
	case debt == nil, onlyRules && debt.IsExpected():
		return nil
	case debt.Expectation != nil && (debt.Expectation.Premise || c.afterMissedPremise[debt.Expectation]):
		debt.Kind = clients.Likely
	}
	return debt
}

func (c *skipping) expectedAnswer() *clients.Debt {
	for _, op := range c.recorder.Pending {
		expectation := c.scenario.Awaiting(op, c.slot)
		if expectation != nil {
			return &clients.Debt{Kind: clients.Expected, Operation: op, Expectation: expectation}
		}
	}
	for place, e := range c.scenario.Expect {
		if e.Kind != scenarios.Sees || e.Servers == nil {
			continue
		}
		for _, op := range c.recorder.History.Operations {
			if op.Origin == scenarios.FromClient && e.WantsAnswerBy(op, c.slot) && op.AnswerOf(e.Servers[0]) == nil {
				return &clients.Debt{Kind: clients.Expected, What: "the answer of " + e.Servers[0], Operation: op, Expectation: &c.scenario.Expect[place]}
			}
		}
	}
	return nil
}

// noteMissedPremise is for the end of a slot.
func (c *skipping) noteMissedPremise() {
	debt := c.owed(false)
	if debt == nil || debt.Expectation == nil || !debt.Expectation.Premise {
		return
	}
	for i := len(c.scenario.Expect) - 1; i >= 0 && &c.scenario.Expect[i] != debt.Expectation; i-- {
		c.afterMissedPremise[&c.scenario.Expect[i]] = true
	}
}

func (c *skipping) unanswered() (count int) {
	c.recorder.Locked(func() { count = len(c.recorder.Pending) })
	return count
}

func same(a, b *clients.Debt) bool {
	return a != nil && *a == *b
}

// awaitDue returns when nothing is owed. Patience starts again with each debt that is paid, and
// with each answer to anyone, since the one that is waited for may be last in a queue.
func (c *skipping) awaitDue(ctx context.Context) error {
	for debt := c.debt(); debt != nil; debt = c.debt() {
		unanswered := c.unanswered()
		paid := func() bool { return c.unanswered() < unanswered || !same(c.debt(), debt) }
		patience := cmp.Or(debt.Within, c.patience())
		if debt.Kind == clients.Likely {
			patience = c.likelyTimeout()
		}
		err := c.awaitDebt(ctx, debt, patience, paid)
		if debt.Kind != clients.Likely {
			err = c.persist(ctx, debt, paid, err)
		}
		switch {
		case err == nil:
		case !errors.Is(err, process.ErrOutOfPatience):
			return err
		case debt.Kind == clients.Likely:
			c.likelyMissedIn = c.slot
		case debt.Kind == clients.Expected:
			c.expectationsTimedOut = true
		default:
			return c.overdue(ctx, *debt, evidence.Halt{Kind: kindOf(err), Waited: patience})
		}
	}
	return nil
}

func (c *skipping) awaitDebt(ctx context.Context, debt *clients.Debt, patience time.Duration, paid func() bool) error {
	c.recorder.Locked(func() { c.recorder.Awaited = debt.Operation })
	return c.Await(ctx, patience, paid)
}

// patience grows with the run, since a server that wakes may have to replay all of it first. A
// submission that is known to be slow gets the time for some steps at its own pace on top.
func (c *skipping) patience() time.Duration {
	base := c.Patience
	backlog := time.Duration(c.asked) * base / operationsPerPatience
	slowness := min(time.Duration(stepsPerAnswer+c.asked)*c.UsualPause(), maxSlowness*base)
	return base + backlog + slowness
}

func (c *skipping) likelyTimeout() time.Duration {
	return c.Patience/likelyFraction + c.UsualPause()
}

// These end a wait that no patience could help, since the clock stands still and nobody will be asked again.
var (
	ErrRefused       = fmt.Errorf("every server has refused the call: %w", process.ErrOutOfPatience)
	ErrUnimplemented = fmt.Errorf("no server has the method: %w", ErrRefused)
)

func kindOf(endOfWait error) evidence.Kind {
	switch {
	case errors.Is(endOfWait, ErrUnimplemented):
		return evidence.Unimplemented
	case errors.Is(endOfWait, ErrRefused):
		return evidence.Refused
	}
	return evidence.Overdue
}

func (c *skipping) overdue(ctx context.Context, debt clients.Debt, halt evidence.Halt) error {
	c.recorder.Locked(func() {
		halt.Owed = c.driver.Overdue(c.slot, debt)
		c.recorder.NoteMissing(&halt, debt.Operation)
	})
	return cmp.Or(c.AskStatus(ctx), halt.Err())
}
