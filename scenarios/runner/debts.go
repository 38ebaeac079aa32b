package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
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
func (c *clock) debt() *Debt {
	debt := c.owed(false)
	switch {
	case debt == nil, debt.Kind == Eventual:
		return nil
	case debt.isExpected() && c.expectationsTimedOut, debt.Kind == Likely && c.likelyMissedIn == c.slot:
		return nil
	}
	return debt
}

// owed is the driver's first debt. Unless only the rules count, an expected answer may be one too.
func (c *clock) owed(onlyRules bool) (debt *Debt) {
	c.recorder.locked(func() {
		c.recorder.lose(c.links.Up)
		debt = c.recorder.due(c.slot, c.recorder.pending)
		isWeak := debt == nil || debt.Kind == Likely || debt.Kind == Eventual
		if isWeak && !onlyRules && !c.expectationsTimedOut {
			debt = cmp.Or(c.expectedAnswer(), debt)
		}
	})
	switch {
	case debt == nil, onlyRules && debt.isExpected():
		return nil
	case debt.Expectation != nil && (debt.Expectation.Premise || c.afterMissedPremise[debt.Expectation]):
		debt.Kind = Likely
	}
	return debt
}

// due needs the recorder's lock.
func (r *recorder) due(slot int, pending []*scenarios.Operation) *Debt {
	cache, remembers := r.driver.(hosting.LinkCache)
	if remembers {
		cache.NoteLinkChanges(r.links.Changes())
	}
	return r.driver.Due(slot, pending, r.links.IsReliable)
}

func (c *clock) expectedAnswer() *Debt {
	for _, op := range c.recorder.pending {
		expectation := c.scenario.Awaiting(op, c.slot)
		if expectation != nil {
			return &Debt{Kind: Expected, Operation: op, Expectation: expectation}
		}
	}
	return nil
}

// noteMissedPremise is for the end of a slot.
func (c *clock) noteMissedPremise() {
	debt := c.owed(false)
	if debt == nil || debt.Expectation == nil || !debt.Expectation.Premise {
		return
	}
	for i := len(c.scenario.Expect) - 1; i >= 0 && &c.scenario.Expect[i] != debt.Expectation; i-- {
		c.afterMissedPremise[&c.scenario.Expect[i]] = true
	}
}

func (c *clock) unanswered() (count int) {
	c.recorder.locked(func() { count = len(c.recorder.pending) })
	return count
}

func same(a, b *Debt) bool {
	return a != nil && *a == *b
}

// awaitDue returns when nothing is owed. Patience starts again with each debt that is paid, and
// with each answer to anyone, since the one that is waited for may be last in a queue.
func (c *clock) awaitDue(ctx context.Context) error {
	for debt := c.debt(); debt != nil; debt = c.debt() {
		unanswered := c.unanswered()
		paid := func() bool { return c.unanswered() < unanswered || !same(c.debt(), debt) }
		patience := cmp.Or(debt.Within, c.patience())
		if debt.Kind == Likely {
			patience = c.likelyTimeout()
		}
		err := c.awaitDebt(ctx, debt, patience, paid)
		switch {
		case err == nil:
		case !errors.Is(err, errOutOfPatience):
			return err
		case debt.Kind == Likely:
			c.likelyMissedIn = c.slot
		case debt.Kind == Expected:
			c.expectationsTimedOut = true
		case errors.Is(err, errNotImplemented):
			return c.overdue(ctx, *debt, timing.NotImplemented)
		case errors.Is(err, errRefused):
			return c.overdue(ctx, *debt, allRefused)
		default:
			return c.overdue(ctx, *debt, fmt.Sprintf("Boneyard waited %v.", patience.Round(time.Millisecond)))
		}
	}
	return nil
}

func (c *clock) awaitDebt(ctx context.Context, debt *Debt, patience time.Duration, paid func() bool) error {
	c.recorder.locked(func() { c.recorder.awaited = debt.Operation })
	return c.await(ctx, patience, paid)
}

func (c *clock) basePatience() time.Duration {
	if c.options.Hasty {
		return c.options.Patience / 10
	}
	return c.options.Patience
}

// patience grows with the run, since a server that wakes may have to replay all of it first. A
// submission that is known to be slow gets the time for some steps at its own pace on top.
func (c *clock) patience() time.Duration {
	base := c.basePatience()
	backlog := time.Duration(c.asked) * base / operationsPerPatience
	slowness := min(time.Duration(stepsPerAnswer+c.asked)*c.usualPause(), maxSlowness*base)
	return base + backlog + slowness
}

func (c *clock) likelyTimeout() time.Duration {
	return c.basePatience()/likelyFraction + c.usualPause()
}

func (c *clock) overdue(ctx context.Context, debt Debt, wait string) error {
	var finding scenarios.Finding
	lines := []string{wait}
	c.recorder.locked(func() {
		finding = scenarios.Failf("due", "%s", c.driver.Overdue(c.slot, debt))
		if wait == timing.NotImplemented {
			finding.Hint = implementHint
		}
		op := debt.Operation
		if op != nil {
			finding.Blame(op)
			for _, id := range slices.Sorted(maps.Keys(op.Errors)) {
				lines = append(lines, fmt.Sprintf("server %s ended the call with %s", id, op.Errors[id]))
			}
		}
		finding.Moment = c.recorder.now()
	})
	statuses, err := c.statuses(ctx)
	finding.Detail = strings.Join(append(lines, statuses...), "\n")
	return cmp.Or(err, error(stop{finding}))
}
