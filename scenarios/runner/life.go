package runner

import (
	"context"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/runner/internal/jitter"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/system/api/controlpb"
)

// life is a server from one start to its kill.
type life struct {
	process *process.Process
	// conn and control are nil until it is ready.
	conn    *grpc.ClientConn
	control controlpb.ControlClient
	// killed is set before the scenario kills it, so that its end is not held against it.
	killed   atomic.Bool
	watching sync.WaitGroup
}

func alive(s *server) bool {
	return s.life != nil && s.control != nil && !s.killed.Load()
}

func (r *run) start(ctx context.Context, s *server) error {
	s.output.onFlood = func() { r.abort(flooded(s.title())) }
	options := r.options
	if s.folders != nil {
		options.Confine = s.folders.Confine
	}
	started, err := options.start(process.Spec{
		Command: s.command, Dir: r.submission.Dir, Env: r.submission.environment(s.Role), Output: s.output, Network: s.network.Namespace(),
	})
	if err != nil {
		return err
	}
	before, _ := r.recorder.currentSlot()
	l := &life{process: started}
	s.life = l
	s.running.Store(started)
	go func() {
		exit := started.Exit()
		switch slot, _ := r.recorder.currentSlot(); {
		case l.killed.Load():
		case exit.Killed:
			r.abort(s.killedFromOutside(exit))
		case exit.NotStarted:
			r.abort(s.failf("start", "could not be started: %s", exit.Text))
		case slot == before:
			r.abort(s.failf("start", "ended before it was ready: %s", exit.Text))
		default:
			r.abort(s.failf("exit", "ended in %s: %s", r.scenario.SlotName(slot), exit.Text))
		}
	}()
	return r.awaitReady(ctx, s)
}

// watch follows a server's events, if its contract has any.
func (r *run) watch(ctx context.Context, s *server) {
	watcher, watches := r.driver.(Watcher)
	if !watches {
		return
	}
	l := s.life
	r.recorder.witness(s.ID, scenarios.Event{Kind: scenarios.Started})
	l.watching.Go(func() {
		listening, stop := context.WithCancel(ctx)
		defer stop()
		next := jitter.Stream(listening, r.network.Jitter, watcher.Watch(listening, l.conn))
		// A slow server takes to its grave what it had yet to send.
		lost := func() bool { return r.network.Jitter != nil && l.killed.Load() }
		event, err := next()
		for ; err == nil && !lost(); event, err = next() {
			r.recorder.witness(s.ID, watcher.Event(event))
		}
		if status.Code(err) == codes.Unavailable && !l.killed.Load() {
			// If it died, its exit status says more than the broken connection does.
			_ = sleep(ctx, deathNotice)
		}
		if !l.killed.Load() {
			r.abort(s.failf("control", "ended its stream of events: %s", describeError(err)))
		}
	})
}

// fell kills a server in the middle of a slot. It may be called under the network's lock.
func (r *run) fell(id string) {
	if l := r.server(id).life; l != nil && !l.killed.Swap(true) {
		r.calls.Go(l.process.Stop)
	}
}

// bury kills a server, and forgets its connections, which would be slow to find its next life.
func (r *run) bury(s *server) error {
	s.killed.Store(true)
	s.process.Stop()
	_ = s.conn.Close()
	s.watching.Wait()
	r.network.Forget(s.target())
	s.life, s.status = nil, ""
	return nil
}
