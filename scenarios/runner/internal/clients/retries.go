package clients

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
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

func (c *Caller) perform(ctx context.Context, client hosting.Client, op *scenarios.Operation, target string) {
	answer, err := client.Perform(op, target, wire{Caller: c, ctx: ctx, client: client, op: op})
	if err != nil {
		c.Abort(err)
	}
	if answer == nil {
		return
	}
	var fired scenarios.FaultKind
	c.Locked(func() { fired = c.AnswerClient(op, answer.From, *answer) })
	c.CarryOut(fired, answer.From)
}

// wire is a hosting.Wire.
type wire struct {
	*Caller
	ctx    context.Context
	client hosting.Client
	op     *scenarios.Operation
}

func (w wire) Go(f func()) {
	w.Calls.Go(f)
}

func (w wire) Exchange(call hosting.Call, target string) (hosting.End, bool) {
	ctx, op := metadata.AppendToOutgoingContext(w.ctx, call.Metadata...), w.op
	timeout, pause, unknowns := w.client.Timeout(), firstRetry, 0
	for attempt := 0; ctx.Err() == nil; attempt++ {
		w.Locked(func() { target = w.client.Target(op, target, attempt, w.Slot(), w.Links.IsReliable) })
		limited, cancel := w.withTimeoutWhileDue(ctx, op, timeout)
		end, outcome := w.attempt(limited, call, target)
		if limited.Err() != nil && ctx.Err() == nil {
			// The machine may be what is slow.
			timeout += w.client.Timeout() / 2
			w.Locked(func() { op.Timeouts++ })
		}
		cancel()
		switch {
		case outcome == hosting.Answered:
			return end, true
		case w.isAnswered(op):
			return end, false
		case outcome == hosting.Unknown && !w.client.Repeatable(op):
			unknowns++
			w.awaitReasonToRepeat(ctx, op, time.Duration(unknowns)*unknownPause)
			w.Locked(func() { op.Repeats++ })
		}
		_ = process.Sleep(ctx, pause)
		pause = min(2*pause, lastRetry)
	}
	return hosting.End{}, false
}

func (w wire) attempt(ctx context.Context, call hosting.Call, target string) (hosting.End, hosting.Outcome) {
	end := hosting.End{Server: target, Reply: dynamicpb.NewMessage(call.Method.Output())}
	end.Err = w.Dial(w.op.Client, target).Invoke(ctx, mapping.Path(call.Method), call.Request, end.Reply)
	outcome := hosting.Unknown
	w.Locked(func() {
		switch {
		case links.NeverArrived(end.Err):
			outcome = hosting.Refused
		case end.Err == nil, links.IsFromCallee(end.Err), errors.As(end.Err, new(calls.Unfit)):
			outcome = call.Read(end)
		}
		if outcome != hosting.Answered && end.Err != nil && w.op.First() == nil {
			w.Fail(w.op, target, end.Err)
		}
	})
	return end, outcome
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
