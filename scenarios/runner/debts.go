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
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

const (
	operationsPerPatience = 1000
	// A likely answer gets this fraction of the patience, once in a slot.
	likelyFraction = 20
)

// debt is what the clock stands still for.
func (c *clock) debt() *Debt {
	debt := c.owed(false)
	if debt != nil && (debt.Eventual || debt.Expected && c.waived || debt.Likely && c.hopedIn == c.slot) {
		return nil
	}
	return debt
}

// owed is the driver's first debt. Unless only the rules count, an expected answer may be one too.
func (c *clock) owed(onlyRules bool) (debt *Debt) {
	c.recorder.locked(func() {
		c.recorder.lose(c.links.Up)
		debt = c.driver.Due(c.slot, c.recorder.pending, func(from, to string) bool { return c.links.State(from, to) == faults.Open })
		for _, op := range c.recorder.pending {
			if (debt == nil || debt.Likely || debt.Eventual) && !onlyRules && !c.waived && c.scenario.ExpectsAnswer(op, c.slot) {
				debt = &Debt{Operation: op, Expected: true}
			}
		}
	})
	if onlyRules && debt != nil && debt.Expected {
		return nil
	}
	return debt
}

func same(a, b *Debt) bool {
	return a != nil && *a == *b
}

// awaitDue returns when nothing is owed. Patience starts again with each debt that is paid.
func (c *clock) awaitDue(ctx context.Context) error {
	for debt := c.debt(); debt != nil; debt = c.debt() {
		paid := func() bool { return !same(c.debt(), debt) }
		patience := c.patience()
		if debt.Likely {
			patience /= likelyFraction
		}
		switch err := c.await(ctx, patience, paid); {
		case err == nil:
		case !errors.Is(err, errOutOfPatience):
			return err
		case debt.Likely:
			c.hopedIn = c.slot
		case debt.Expected:
			c.waived = true
		default:
			return c.overdue(ctx, *debt, fmt.Sprintf("Boneyard waited %v.", patience))
		}
	}
	return nil
}

// patience grows with the run, since a server that wakes may have to replay all of it first.
func (c *clock) patience() time.Duration {
	patience := c.options.Patience
	if c.options.Hasty {
		patience /= 10
	}
	return patience + time.Duration(c.asked)*patience/operationsPerPatience
}

func (c *clock) overdue(ctx context.Context, debt Debt, wait string) error {
	var finding scenarios.Finding
	lines := []string{wait}
	c.recorder.locked(func() {
		finding = scenarios.Failf("due", "%s", c.driver.Overdue(c.slot, debt))
		if op := debt.Operation; op != nil {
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
