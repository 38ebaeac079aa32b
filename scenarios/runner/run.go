// Package runner plays a scenario against a submission's real processes and records what happens.
// It judges only what it alone can see: processes that end, and answers that are overdue.
package runner

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"google.golang.org/grpc"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/runner/internal/proxy"
)

const (
	// DefaultPatience is generous, since only a failing run waits it out.
	DefaultPatience = 10 * time.Second
	// MaxOperations bounds the operations of one run, with loops unrolled.
	MaxOperations = 500_000
)

// Options tunes a run.
type Options struct {
	// Patience is how long an answer that is due may take. Zero means DefaultPatience.
	Patience time.Duration
	// Realtime keeps to the scenario's own pace instead of skipping idle time.
	Realtime bool
}

var interrupted = scenarios.Errorf("interrupted", "The run was interrupted.")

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
	// abort ends the run. Only its first cause counts.
	abort context.CancelCauseFunc

	dir         string
	servers     []*server
	recorder    *recorder
	network     *proxy.Network
	clientLinks map[proxy.Link]grpc.ClientConnInterface
	calls       sync.WaitGroup
}

// Run plays a scenario. The finding says why it could not be played to its end, if so; the
// history then holds what happened until then. No process is left when Run returns.
func Run(ctx context.Context, s *scenarios.Scenario, submission *Submission, driver Driver, options Options) (*scenarios.History, *scenarios.Finding) {
	if agenda.Exceeds(s, MaxOperations) {
		finding := scenarios.Errorf("scenario", "The clients would ask for more than %d operations; use fewer slots, or add waits.", MaxOperations)
		return &scenarios.History{}, &finding
	}
	options.Patience = cmp.Or(options.Patience, DefaultPatience)
	running, abort := context.WithCancelCause(ctx)
	r := &run{
		scenario: s, submission: submission, driver: driver, options: options, abort: abort,
		recorder: newRecorder(s, driver), clientLinks: map[proxy.Link]grpc.ClientConnInterface{},
	}
	r.network = proxy.New(r.recorder.observe)
	err := r.layOut()
	if err == nil {
		err = r.play(running)
	}
	abort(nil)
	history := r.recorder.close()
	history.Processes = r.tearDown()

	var stopped stop
	switch {
	case err == nil:
		return history, nil
	case ctx.Err() != nil:
		stopped.finding = interrupted
	case !errors.As(err, &stopped):
		stopped.finding = scenarios.Errorf("harness", "Boneyard could not run the scenario: %v.", err)
	}
	return history, &stopped.finding
}
