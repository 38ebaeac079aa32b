package runner

import (
	"context"
	"fmt"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
)

const (
	// probeSilence is well beyond the pause that a right design may make.
	probeSilence  = 2 * slowestQuiet
	probeClient   = "(probe)"
	implementHint = "Implement the method, and register its service with your gRPC server."
	allRefused    = "Every server that could be reached has refused the call."
)

var (
	errRefused        = fmt.Errorf("every server has refused the call: %w", errOutOfPatience)
	errNotImplemented = fmt.Errorf("no server has the method: %w", errRefused)
)

// callKey is a client's channel to one server, for one operation.
type callKey struct {
	op     *scenarios.Operation
	server string
}

// noteCall counts the calls that are open, or will be made again within this slot.
func (r *recorder) noteCall(op *scenarios.Operation, server string, change int) {
	r.locked(func() { r.openCalls[callKey{op, server}] += change })
}

// refusedByAll says whether every server that the awaited operation can reach has ended its call with an error that is
// not retried in this slot, and whether all those errors say that the method is not there.
func (r *recorder) refusedByAll() (refused, unimplemented bool) {
	r.locked(func() {
		op := r.awaited
		if op == nil || op.First() != nil {
			return
		}
		reached, declined, missing := 0, 0, 0
		for _, server := range r.scenario.Servers {
			open, isCalled := r.openCalls[callKey{op, server.ID}]
			if !isCalled || !r.links.IsOpen(op.Client, server.ID) {
				continue
			}
			reached++
			if open == 0 {
				declined++
			}
			if open == 0 && strings.HasPrefix(op.Errors[server.ID], codes.Unimplemented.String()) {
				missing++
			}
		}
		refused, unimplemented = reached > 0 && declined == reached, reached > 0 && missing == reached
	})
	return refused, unimplemented
}

// checkRefusals ends a wait that no patience could help, since the clock stands still and nobody will be asked again.
func (r *run) checkRefusals(ctx context.Context, silence time.Duration) error {
	refused, unimplemented := r.recorder.refusedByAll()
	switch {
	case unimplemented:
		return errNotImplemented
	case refused && silence > timerQuiet && !r.isBusy():
		return errRefused
	case silence > probeSilence:
		return r.probe(ctx)
	}
	return nil
}

// probe is for servers that owe something before any client has asked. If none of them has the method of the closing
// read, the scenario cannot pass. It is not made again once some server has that method.
func (r *run) probe(ctx context.Context) error {
	prober, isProber := r.driver.(hosting.Prober)
	if !isProber || r.submission.implements.Load() || prober.Probe() == nil {
		return nil
	}
	op := &scenarios.Operation{Origin: scenarios.FromAudit, Client: probeClient, Number: 1, Request: *prober.Probe()}
	brief, cancel := context.WithTimeout(ctx, probeSilence)
	defer cancel()
	var refusals []string
	for _, id := range r.driver.Route(op, r.links.Up).Servers {
		if !alive(r.server(id)) {
			continue
		}
		method, request, reply := r.driver.Call(op)
		err := r.server(id).conn.Invoke(brief, method, request, reply)
		if status.Code(err) != codes.Unimplemented {
			r.submission.implements.Store(true)
			return nil
		}
		refusals = append(refusals, fmt.Sprintf("Boneyard tried %q, and server %s ended the call with %s", op.Text, id, describeError(err)))
	}
	if refusals == nil {
		return nil
	}
	r.probed = refusals
	return errNotImplemented
}
