// Package runner plays a scenario against a submission's real processes and records what happens.
// It judges only what it alone can see: processes that end, and answers that are overdue.
package runner

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// MaxOperations bounds the operations of one run, with loops unrolled.
const MaxOperations = 500_000

// OutOfTime is the finding for what a context's deadline cut short. It is no failure, since the
// machine may be what was slow.
var OutOfTime = scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "time", Message: "The time for this submission ran out first."}

// stop is a finding on its way out of a run.
type stop struct {
	finding scenarios.Finding
}

func (s stop) Error() string {
	return s.finding.Message
}

type run struct {
	scenario   *scenarios.Scenario
	submission *Submission
	driver     Driver
	options    Options
	// host is the driver, if its servers were not written for Boneyard.
	host   hosting.Host
	layout hosting.Layout
	// abort ends the run. Only its first cause counts.
	abort context.CancelCauseFunc

	// dir holds each server's own folder, and no server can write to it.
	dir string
	// mu guards servers while they are added.
	mu        sync.Mutex
	servers   []*server
	reserved  []*process.Port
	recorder  *recorder
	links     *faults.Links
	network   *links.Network
	settled   settling
	pauses    pauses
	conductor conductor
	calls     sync.WaitGroup
	idleness  *idleness
	// probed has the refusals of a probe.
	probed []string
}

// Run plays a scenario. The finding says why it could not be played to its end, if so; the
// history then holds what happened until then. No process is left when Run returns.
func Run(ctx context.Context, s *scenarios.Scenario, submission *Submission, driver Driver, options Options) (*scenarios.History, *scenarios.Finding) {
	if agenda.Exceeds(s, MaxOperations) {
		finding := scenarios.Errorf("scenario", "The clients would ask for more than %d operations; use fewer slots, or add waits.", MaxOperations)
		return &scenarios.History{}, &finding
	}
	waits := &idleness{}
	leave, err := options.awaitTurn(ctx, waits, submission.trialOf(s))
	if err != nil {
		return &scenarios.History{}, explainHalt(ctx, err)
	}
	defer leave()
	finding := submission.knownStartFailure(s)
	if finding != nil {
		return &scenarios.History{}, finding
	}
	options.Patience = cmp.Or(options.Patience, DefaultPatience)
	if options.Careful {
		options.Patience *= carefulFactor
	}
	running, abort := context.WithCancelCause(ctx)
	r := &run{
		scenario: s, submission: submission, driver: driver, options: options, abort: abort,
		recorder: newRecorder(s, driver), idleness: waits,
	}
	r.host, _ = driver.(hosting.Host)
	r.layout = hosting.Layout{Control: true, FreezesItself: true}
	if r.host != nil {
		r.layout = r.host.Layout()
	}
	r.links = r.recorder.links
	r.network = r.newNetwork()
	go options.guard(running, abort, r.processes)
	go r.endIfGivenUp(running)
	leaveTrial := r.joinTrial()
	defer leaveTrial()
	waits.run.Store(r)
	r.dir, err = tree.NewTemp("boneyard-run-")
	if err == nil {
		err = r.layOut(running)
	}
	if err == nil {
		err = play(running, r, r.recorder, options)
	}
	abort(nil)
	waits.run.Store(nil)
	history := r.recorder.close()
	history.Describe = r.describer(ctx, history.Messages)
	history.Processes = r.tearDown()
	history.Fired, history.Counted, history.Moves = r.links.Fired(), r.links.Counted(), r.conductor.moves
	finding = submission.knownStartFailure(s)
	if finding != nil && errors.Is(err, errGivenUp) {
		return &scenarios.History{}, finding
	}
	halt := explainHalt(ctx, err)
	submission.recordStart(s, halt, outset{hasAnswers(history), endedEarly(s, history), openingOf(history), options.weightOf(halt)})
	return history, halt
}

// explainHalt gives the finding for an error that ended a run, or nil if there is none.
func explainHalt(ctx context.Context, err error) *scenarios.Finding {
	var stopped stop
	switch {
	case err == nil:
		return nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		stopped.finding = OutOfTime
	case ctx.Err() != nil:
		stopped.finding = scenarios.Errorf("interrupted", "The run was interrupted.")
	case !errors.As(err, &stopped):
		stopped.finding = scenarios.Errorf("harness", "Boneyard could not run the scenario: %v.", err)
	}
	return &stopped.finding
}
