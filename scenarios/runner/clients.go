package runner

import (
	"context"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

const (
	firstRetry = 5 * time.Millisecond
	lastRetry  = 200 * time.Millisecond
)

func (r *run) send(ctx context.Context, op *scenarios.Operation, target string) {
	client, retries := r.driver.(hosting.Client)
	if retries {
		r.calls.Go(func() { r.retry(ctx, client, op, target) })
		return
	}
	conn := r.network.Client(links.Link{From: op.Client, To: target}, r.server(target).target())
	r.recorder.noteCall(op, target, 1)
	r.calls.Go(func() { r.deliver(ctx, conn, op, target) })
}

// deliver is a client's perfect channel to one server: it tries until that server has answered.
// A server that is awake but UNAVAILABLE is tried again soon. One that is frozen, or that declines
// with another error, is tried again in the next slot, when its role may have changed. An operation
// for one server alone is never tried again.
func (r *run) deliver(ctx context.Context, conn grpc.ClientConnInterface, op *scenarios.Operation, target string) {
	for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
		slot, slotEnded := r.recorder.currentSlot()
		method, request, reply := r.driver.Call(op)
		err := conn.Invoke(ctx, method, request, reply)
		if ctx.Err() != nil {
			return
		}
		if err == nil {
			answer := r.driver.Answer(op.Request, reply)
			var fired scenarios.FaultKind
			r.recorder.locked(func() { fired = r.recorder.answerClient(op, target, answer) })
			r.carryOut(fired, target)
			return
		}
		var soon <-chan time.Time
		wanted := true
		r.recorder.locked(func() {
			r.recorder.refusal(op, target, describeError(err))
			wanted = op.Server == "" && (op.First() == nil || status.Code(err) == codes.Unavailable)
		})
		closed := 1
		if wanted && status.Code(err) == codes.Unavailable && r.scenario.Active(slot, target) {
			soon, closed = time.After(pause), 0
		}
		r.recorder.noteCall(op, target, -closed)
		if !wanted {
			return
		}
		select {
		case <-soon:
		case <-slotEnded:
		case <-ctx.Done():
			return
		}
		r.recorder.noteCall(op, target, closed)
	}
}
