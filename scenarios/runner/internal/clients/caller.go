package clients

import (
	"context"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
)

const (
	firstRetry = 5 * time.Millisecond
	lastRetry  = 200 * time.Millisecond
)

// Caller makes the clients' calls in one run.
type Caller struct {
	*Recorder
	// Dial gives a client's link to a server.
	Dial func(client, server string) grpc.ClientConnInterface
	// CarryOut is told of the fault that a server's answer has set off. The kind is empty if there is none.
	CarryOut func(fired scenarios.FaultKind, server string)
	// Abort ends the run.
	Abort func(error)
	// Calls counts those that are under way.
	Calls sync.WaitGroup
}

// Send asks one server, and goes on trying in the background as the assignment's clients do.
func (c *Caller) Send(ctx context.Context, op *scenarios.Operation, target string) {
	client, retries := c.Driver.(hosting.Client)
	if retries {
		c.Calls.Go(func() { c.perform(ctx, client, op, target) })
		return
	}
	conn := c.Dial(op.Client, target)
	c.noteCall(op, target, 1)
	c.Calls.Go(func() { c.deliver(ctx, conn, op, target) })
}

// deliver is a client's perfect channel to one server: it tries until that server has answered.
// A server that is awake but UNAVAILABLE is tried again soon. One that is frozen, or that declines
// with another error, is tried again in the next slot, when its role may have changed. An operation
// for one server alone is never tried again.
func (c *Caller) deliver(ctx context.Context, conn grpc.ClientConnInterface, op *scenarios.Operation, target string) {
	for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
		slot, slotEnded := c.CurrentSlot()
		method, request, reply := c.Driver.Call(op)
		err := conn.Invoke(ctx, method, request, reply)
		if ctx.Err() != nil {
			return
		}
		if err == nil {
			answer := c.Driver.Answer(op.Request, reply)
			var fired scenarios.FaultKind
			c.Locked(func() { fired = c.AnswerClient(op, target, answer) })
			c.CarryOut(fired, target)
			return
		}
		var soon <-chan time.Time
		wanted, isAwake := true, false
		c.Locked(func() {
			c.Fail(op, target, err)
			wanted = op.Server == "" && (op.First() == nil || status.Code(err) == codes.Unavailable)
			isAwake = c.Scenario.Active(slot, target)
		})
		closed := 1
		if wanted && status.Code(err) == codes.Unavailable && isAwake {
			soon, closed = time.After(pause), 0
		}
		c.noteCall(op, target, -closed)
		if !wanted {
			return
		}
		select {
		case <-soon:
		case <-slotEnded:
		case <-ctx.Done():
			return
		}
		c.noteCall(op, target, closed)
	}
}
