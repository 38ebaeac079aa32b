package runner

import (
	"context"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

const (
	// dueTick is how often a client looks whether its answer is due.
	dueTick = 50 * time.Millisecond
	// unknownPause follows each attempt with an unknown outcome once more than it did the last.
	// Few such attempts keep the history quick to check.
	unknownPause = 100 * time.Millisecond
)

// retry makes attempts at an operation until it has an answer.
func (r *run) retry(ctx context.Context, client hosting.Client, op *scenarios.Operation, target string) {
	timeout, pause, unknowns := client.Timeout(), firstRetry, 0
	for attempt := 0; ctx.Err() == nil; attempt++ {
		r.recorder.locked(func() { target = client.Target(op, target, attempt, r.recorder.slot(), r.links.IsReliable) })
		limited, cancel := r.withTimeoutWhileDue(ctx, op, timeout)
		outcome := r.attempt(limited, client, op, target)
		if limited.Err() != nil {
			// The machine may be what is slow.
			timeout += client.Timeout() / 2
		}
		cancel()
		if r.isAnswered(op) {
			return
		}
		if outcome == hosting.Unknown && !client.Repeatable(op) {
			unknowns++
			r.awaitReasonToRepeat(ctx, op, time.Duration(unknowns)*unknownPause)
			r.recorder.locked(func() { op.Repeats++ })
		}
		_ = sleep(ctx, pause)
		pause = min(2*pause, lastRetry)
	}
}

func (r *run) attempt(ctx context.Context, client hosting.Client, op *scenarios.Operation, target string) hosting.Outcome {
	method, request, reply := r.driver.Call(op)
	conn := r.network.Client(links.Link{From: op.Client, To: target}, r.server(target).target())
	err := conn.Invoke(ctx, method, request, reply)
	outcome := hosting.Unknown
	var fired scenarios.FaultKind
	r.recorder.locked(func() {
		var answer scenarios.Answer
		switch {
		case links.NeverArrived(err):
			outcome = hosting.Refused
		case err == nil || links.IsFromCallee(err):
			outcome, answer = client.Read(op, hosting.End{Server: target, Reply: reply, Err: err})
		}
		if outcome == hosting.Answered {
			fired = r.recorder.answerClient(op, target, answer)
		} else if err != nil && op.First() == nil {
			r.recorder.refusal(op, target, describeError(err))
		}
	})
	r.carryOut(fired, target)
	return outcome
}

// isAnswered also holds once the run is over.
func (r *run) isAnswered(op *scenarios.Operation) bool {
	answered := true
	r.recorder.locked(func() { answered = op.First() != nil })
	return answered
}

func (r *run) isDue(op *scenarios.Operation) (due bool) {
	r.recorder.locked(func() {
		debt := r.recorder.due(r.recorder.slot(), []*scenarios.Operation{op})
		due = op.First() == nil && debt != nil && debt.Kind == Required
	})
	return due
}

// withTimeoutWhileDue leaves a call open while no answer is due, so that one which should not come is seen.
func (r *run) withTimeoutWhileDue(parent context.Context, op *scenarios.Operation, timeout time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	go func() {
		for left := timeout; left > 0; {
			if sleep(ctx, dueTick) != nil || r.isAnswered(op) {
				return
			}
			if r.isDue(op) {
				left -= dueTick
			}
		}
		cancel()
	}()
	return ctx, cancel
}

// awaitReasonToRepeat returns after a pause once the answer is due, or when the slot ends.
func (r *run) awaitReasonToRepeat(ctx context.Context, op *scenarios.Operation, pause time.Duration) {
	_, slotEnded := r.recorder.currentSlot()
	for due := false; !due; due = r.isDue(op) {
		select {
		case <-time.After(pause):
		case <-slotEnded:
			return
		case <-ctx.Done():
			return
		}
	}
}
