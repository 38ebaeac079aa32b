package runner

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/system/api/controlpb"
)

// life is a server from one start to its kill.
type life struct {
	process *process.Process
	// ports follows each of its targets.
	ports []*links.Following
	// conn is nil until it is ready, and control also if it does not serve that.
	conn    *grpc.ClientConn
	control controlpb.ControlClient
	// killed is set before the scenario kills it, so that its end is not held against it.
	killed   atomic.Bool
	watching sync.WaitGroup
	// told is the condition that the debug calls have put it in.
	told        hosting.Condition
	isSuspended atomic.Bool
}

func (l *life) suspend(isSuspended bool) {
	l.isSuspended.Store(isSuspended)
	l.process.Suspend(isSuspended)
}

func alive(s *server) bool {
	return s.life != nil && s.conn != nil && !s.killed.Load()
}

// specOf gives a submission's server a terminal, as it has when it is started by hand.
func (r *run) specOf(s *server) process.Spec {
	return process.Spec{
		Command:  r.Submission.withJDK(s.Command),
		Dir:      r.workDirOf(s).String(),
		Env:      r.Submission.Environment(s.Role, s.dir, s.archive),
		Output:   s.Output,
		Terminal: !r.Submission.lent[s.Role],
		Network:  s.network.Namespace(),
	}
}

func (r *run) startAll(ctx context.Context, slot int, starting map[*server]bool) error {
	defer r.openLinksIfStartsWait(ctx, slot)()
	start := func(s *server) error { return r.start(ctx, s) }
	if !r.layout.InOrder {
		return r.each(ctx, func(s *server) bool { return starting[s] }, start)
	}
	for _, next := range r.servers {
		err := r.each(ctx, func(s *server) bool { return s == next && starting[s] }, start)
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) start(ctx context.Context, s *server) error {
	s.AbortOnFlood(r.abort)
	start := s.files.Start
	switch {
	case r.isLeftOut(s):
		start = func(spec process.Spec) (*process.Process, error) { return r.leaveOut(ctx, s, spec), nil }
	case r.Submission.lent[s.Role]:
		start = s.files.StartReference
	}
	started, err := start(r.specOf(s))
	if err != nil {
		return err
	}
	before, _ := r.recorder.CurrentSlot()
	l := &life{process: started}
	for _, target := range s.targets {
		l.ports = append(l.ports, r.network.Follow(target))
	}
	s.life = l
	s.running.Store(started)
	go func() {
		exit := started.Exit()
		slot, _ := r.recorder.CurrentSlot()
		switch {
		case l.killed.Load():
		case slot == before:
			r.abort(s.Ended(evidence.EndedEarly, exit, slot))
		default:
			r.abort(s.Ended(evidence.Ended, exit, slot))
		}
	}()
	err = r.awaitReady(ctx, s)
	if r.Started != nil {
		r.Started(started.Load().CPU)
	}
	if err != nil || r.Submission.lent[s.Role] {
		return err
	}
	return r.Jail.Inspect(started)
}

// watch follows a server's events, if its contract has any.
func (r *run) watch(ctx context.Context, s *server) {
	watcher, watches := r.driver.(Watcher)
	if !watches {
		return
	}
	l := s.life
	r.recorder.Witness(s.ID, scenarios.Event{Kind: scenarios.Started})
	l.watching.Go(func() {
		listening, stop := context.WithCancel(ctx)
		defer stop()
		next := links.Delayed(listening, r.network.Jitter, watcher.Watch(listening, l.conn))
		// A slow server would not have sent its delayed events before it was killed.
		lost := func() bool { return r.network.Jitter != nil && l.killed.Load() }
		event, err := next()
		for ; err == nil && !lost(); event, err = next() {
			r.recorder.Witness(s.ID, watcher.Event(event))
		}
		if status.Code(err) == codes.Unavailable && !l.killed.Load() {
			// If it died, its exit status says more than the broken connection does.
			_ = process.Sleep(ctx, deathNotice)
		}
		if !l.killed.Load() {
			r.abort(s.Halt(failedCall(evidence.EventsEnded, "Watch", err)))
		}
	})
}

// carryOut does to a server's process what a fault has done to its links. The kind is empty if none has fired.
func (r *run) carryOut(fired scenarios.FaultKind, id string) {
	switch {
	case fired == scenarios.Crash:
		r.killMidSlot(id)
	case fired == scenarios.Freeze && !r.layout.FreezesItself && r.server(id).life != nil:
		r.server(id).suspend(true)
	}
}

// killMidSlot may be called under the network's lock, so it does not wait for the end of the process.
func (r *run) killMidSlot(id string) {
	l := r.server(id).life
	if l == nil {
		return
	}
	wasKilled := l.killed.Swap(true)
	if !wasKilled {
		for _, port := range l.ports {
			port.Stop()
		}
		r.caller.Calls.Go(l.process.Stop)
	}
}

// killAndDisconnect drops the connections too, since their backoff would make them slow to find the restarted server.
func (r *run) killAndDisconnect(s *server) error {
	s.killed.Store(true)
	s.process.Stop()
	for _, port := range s.ports {
		port.Stop()
		<-port.Stopped
	}
	_ = s.conn.Close()
	s.watching.Wait()
	for _, target := range s.targets {
		r.network.Forget(target)
	}
	s.life = nil
	s.status = ""
	s.downSince = time.Now()
	return nil
}
