package clients

import (
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Refusal says how the servers have ended the calls of the awaited operation.
type Refusal struct {
	// ByAll is set if every server that it can reach has given an error that is not retried in this slot.
	ByAll bool
	// Unimplemented is set if all those errors say that the method is not there.
	Unimplemented bool
}

// callKey is a client's channel to one server, for one operation.
type callKey struct {
	op     *scenarios.Operation
	server string
}

// noteCall counts the calls that are open, or will be made again within this slot.
func (r *Recorder) noteCall(op *scenarios.Operation, server string, change int) {
	r.Locked(func() { r.openCalls[callKey{op, server}] += change })
}

// Decline notes why a server gave no answer. It needs the lock.
func (r *Recorder) Decline(op *scenarios.Operation, from, reason string) {
	if op.Errors == nil {
		op.Errors = scenarios.Fields{}
	}
	op.Errors[from] = reason
}

// Fail is Decline for a call that ended with an error.
func (r *Recorder) Fail(op *scenarios.Operation, from string, err error) {
	r.Decline(op, from, QuoteError(err))
	r.codes[callKey{op, from}] = status.Code(err)
}

// QuoteError gives a server's error in one short line.
func QuoteError(err error) string {
	s := status.Convert(err)
	return s.Code().String() + ": " + textfile.Printable(textfile.Shorten(s.Message(), 300))
}

// Refusal is empty once the awaited operation has an answer.
func (r *Recorder) Refusal() (refusal Refusal) {
	r.Locked(func() {
		op := r.Awaited
		if op == nil || op.First() != nil {
			return
		}
		var reached, declined, missing int
		for _, server := range r.Scenario.Servers {
			key := callKey{op, server.ID}
			open, isCalled := r.openCalls[key]
			if !isCalled || !r.Links.IsOpen(op.Client, server.ID) {
				continue
			}
			reached++
			if open == 0 {
				declined++
			}
			if open == 0 && r.codes[key] == codes.Unimplemented {
				missing++
			}
		}
		refusal = Refusal{ByAll: reached > 0 && declined == reached, Unimplemented: reached > 0 && missing == reached}
	})
	return refusal
}

// NoteMissing completes the halt for an operation that lacks its answer, which may be nil. It needs the lock.
func (r *Recorder) NoteMissing(halt *evidence.Halt, op *scenarios.Operation) {
	halt.Moment = r.Now()
	if op == nil {
		return
	}
	halt.Operation = new(*op)
	halt.Operation.Errors = maps.Clone(op.Errors)
	for _, server := range slices.Sorted(maps.Keys(op.Errors)) {
		code, hasFailed := r.codes[callKey{op, server}]
		if hasFailed {
			halt.Status = code.String()
		}
	}
}

// Due asks the driver. It needs the lock.
func (r *Recorder) Due(slot int, pending []*scenarios.Operation) *Debt {
	cache, remembers := r.Driver.(hosting.LinkCache)
	if remembers {
		cache.NoteLinkChanges(r.Links.Changes())
	}
	return r.Driver.Due(slot, pending, r.Links.IsReliable)
}
