package clients

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// dueTick is how often a client looks whether its answer is due.
	dueTick = 50 * time.Millisecond
	// unknownPause follows each attempt with an unknown outcome once more than it did the last.
	// Few such attempts keep the history quick to check.
	unknownPause = 100 * time.Millisecond
)

// retry makes attempts at an operation until it has an answer.
func (c *Caller) retry(ctx context.Context, client hosting.Client, op *scenarios.Operation, target string) {
	timeout, pause, unknowns := client.Timeout(), firstRetry, 0
	for attempt := 0; ctx.Err() == nil; attempt++ {
		c.Locked(func() { target = client.Target(op, target, attempt, c.Slot(), c.Links.IsReliable) })
		limited, cancel := c.withTimeoutWhileDue(ctx, op, timeout)
		outcome := c.attempt(limited, client, op, target)
		if limited.Err() != nil {
			// The machine may be what is slow.
			timeout += client.Timeout() / 2
		}
		cancel()
		if c.isAnswered(op) {
			return
		}
		if outcome == hosting.Unknown && !client.Repeatable(op) {
			unknowns++
			c.awaitReasonToRepeat(ctx, op, time.Duration(unknowns)*unknownPause)
			c.Locked(func() { op.Repeats++ })
		}
		_ = process.Sleep(ctx, pause)
		pause = min(2*pause, lastRetry)
	}
}

func (c *Caller) attempt(ctx context.Context, client hosting.Client, op *scenarios.Operation, target string) hosting.Outcome {
	method, request, reply := c.Driver.Call(op)
	conn := c.Dial(op.Client, target)
	err := conn.Invoke(ctx, method, request, reply)
	outcome := hosting.Unknown
	var fired scenarios.FaultKind
	c.Locked(func() {
		var answer scenarios.Answer
		switch {
		case links.NeverArrived(err):
			outcome = hosting.Refused
		case err == nil || links.IsFromCallee(err):
			outcome, answer = client.Read(op, hosting.End{Server: target, Reply: reply, Err: err})
		}
		if outcome == hosting.Answered {
			fired = c.AnswerClient(op, target, answer)
		} else if err != nil && op.First() == nil {
			c.Fail(op, target, err)
		}
	})
	c.CarryOut(fired, target)
	return outcome
}

// isAnswered also holds once the run is over.
func (c *Caller) isAnswered(op *scenarios.Operation) bool {
	answered := true
	c.Locked(func() { answered = op.First() != nil })
	return answered
}

func (c *Caller) isDue(op *scenarios.Operation) (due bool) {
	c.Locked(func() {
		debt := c.Due(c.Slot(), []*scenarios.Operation{op})
		due = op.First() == nil && debt != nil && debt.Kind == Required
	})
	return due
}

// withTimeoutWhileDue leaves a call open while no answer is due, so that one which should not come is seen.
func (c *Caller) withTimeoutWhileDue(parent context.Context, op *scenarios.Operation, timeout time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	go func() {
		for left := timeout; left > 0; {
			if process.Sleep(ctx, dueTick) != nil || c.isAnswered(op) {
				return
			}
			if c.isDue(op) {
				left -= dueTick
			}
		}
		cancel()
	}()
	return ctx, cancel
}

// awaitReasonToRepeat returns after a pause once the answer is due, or when the slot ends.
func (c *Caller) awaitReasonToRepeat(ctx context.Context, op *scenarios.Operation, pause time.Duration) {
	_, slotEnded := c.CurrentSlot()
	for due := false; !due; due = c.isDue(op) {
		select {
		case <-time.After(pause):
		case <-slotEnded:
			return
		case <-ctx.Done():
			return
		}
	}
}
