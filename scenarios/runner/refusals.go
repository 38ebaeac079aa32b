package runner

import (
	"context"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const (
	// probeSilence is well beyond the pause that a right design may make.
	probeSilence = 2 * slowestQuiet
	probeClient  = "(probe)"
)

// checkRefusals ends a wait that no patience could help.
func (r *run) checkRefusals(ctx context.Context, silence time.Duration) error {
	refusal := r.recorder.Refusal()
	switch {
	case refusal.Unimplemented:
		return clock.ErrUnimplemented
	case refusal.ByAll && silence > timerQuiet && !r.isBusy():
		return clock.ErrRefused
	case silence > probeSilence && !r.hasProbedMethod:
		return r.probe(ctx)
	}
	return nil
}

// probe is for servers that owe something before any client has asked. If none of them has the method of the closing
// read, the scenario cannot pass.
func (r *run) probe(ctx context.Context) error {
	prober, isProber := r.driver.(hosting.Prober)
	if !isProber || prober.Probe() == nil {
		return nil
	}
	op := &scenarios.Operation{Origin: scenarios.FromAudit, Client: probeClient, Number: 1, Request: *prober.Probe(), Errors: scenarios.Fields{}}
	brief, cancel := context.WithTimeout(ctx, probeSilence)
	defer cancel()
	for _, id := range r.driver.Route(op, r.links.Up).Servers {
		if !alive(r.server(id)) {
			continue
		}
		method, request, reply := r.driver.Call(op)
		err := r.server(id).conn.Invoke(brief, method, request, reply)
		if status.Code(err) != codes.Unimplemented {
			r.hasProbedMethod = true
			return nil
		}
		r.noteMissing(probeClient, method, err)
		op.Errors[id] = clients.QuoteError(err)
	}
	if len(op.Errors) == 0 {
		return nil
	}
	r.refusedProbe = op
	return clock.ErrUnimplemented
}

func (r *run) noteMissing(client, method string, err error) {
	if status.Code(err) == codes.Unimplemented {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.missing[client] = method
	}
}

// missingMethod names as Service.Method the one that an operation has called in vain. It is "" for none.
func (r *run) missingMethod(op *scenarios.Operation) string {
	if op == nil {
		return ""
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	method := r.missing[op.Client]
	return strings.ReplaceAll(strings.TrimPrefix(method[strings.LastIndex(method, ".")+1:], "/"), "/", ".")
}
