package console

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	// listenFactor times the patience is allowed for a server to listen.
	listenFactor = 2
	// warmTime is the least that a server gets between its first call and T.
	warmTime = 300 * time.Millisecond
)

func (r *consoleRun) environment(own tree.Path) []string {
	return slices.Concat(r.Submission.Environment("", own, toolchain.Archive{}), toolchain.DotnetEnvironment(), []string{"TERM=xterm"})
}

// begin returns when all servers listen and are warm.
func (r *consoleRun) begin(ctx context.Context) error {
	defer r.isStarted.Store(true)
	err := r.layOut(ctx)
	began := time.Now()
	for _, m := range r.members {
		if m.started && err == nil && (m.Role != runner.ClientRole || r.console.ClientsWait) {
			err = r.launch(m)
		}
	}
	if err != nil {
		return err
	}
	var all sync.WaitGroup
	failures := make([]error, len(r.members))
	for i, m := range r.members {
		if m.started && m.Role != runner.ClientRole {
			all.Go(func() { failures[i] = r.awaitWarm(ctx, m) })
		}
	}
	r.isStarted.Store(r.habits.ListensAtStart)
	all.Wait()
	if ctx.Err() != nil {
		// A server may not survive a start after T.
		r.wasLate = time.Since(r.start) > 0 && !r.habits.ListensAtStart
		if r.wasLate {
			r.learn(func(h *Habits) { h.Startup = moreStartup(began) })
		}
		return context.Cause(ctx)
	}
	failure := evidence.HaltOf(ctx, cmp.Or(failures...))
	if failure != nil {
		failure.Client = r.tryClient(ctx)
		return failure.Err()
	}
	return r.checkInTime(began)
}

// tryClient shows what a client makes of servers that do not listen. It may say where it expects them.
func (r *consoleRun) tryClient(ctx context.Context) *evidence.Process {
	place := slices.IndexFunc(r.members, func(m *member) bool { return m.started && m.Role == runner.ClientRole })
	if place < 0 {
		return nil
	}
	client := r.members[place]
	if client.process == nil && r.launch(client) != nil {
		return nil
	}
	_ = process.Sleep(ctx, lineSilence)
	return client.Facts()
}

// checkInTime asks for another start if the servers were not ready by T.
func (r *consoleRun) checkInTime(began time.Time) error {
	if time.Until(r.start) > warmTime || r.habits.ListensAtStart {
		return nil
	}
	r.learn(func(h *Habits) {
		if r.habits.Startup > 0 && time.Since(r.start) > 0 {
			// They had time enough, and have spent it waiting for T.
			h.ListensAtStart = true
			h.Startup = 0
			return
		}
		h.Startup = moreStartup(began)
	})
	return errAgain
}

func moreStartup(began time.Time) time.Duration {
	return min(time.Since(began)*3/2+time.Second, time.Minute)
}

func (r *consoleRun) awaitWarm(ctx context.Context, m *member) error {
	if !r.Scenario.Running(1, m.ID) {
		// It crashes in the first slot, so it need never listen.
		return nil
	}
	limit := listenFactor*r.Patience + time.Until(r.start)
	patient, cancel := process.WithPatience(ctx, limit, m.process.Load)
	defer cancel()
	select {
	case <-m.following.Listening:
	case <-patient.Done():
		return m.Halt(evidence.Halt{Kind: evidence.NotListening, Subject: m.port.Address(), Waited: limit.Round(time.Second)})
	}
	err := r.Jail.Inspect(m.process)
	if err != nil || r.stage.runsClients() {
		return err
	}
	conn, err := r.network.Dial(m.target())
	if err != nil {
		return err
	}
	brief, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	protocol := links.WrongProtocol(brief, conn, m.target())
	if protocol != "" {
		return m.Halt(evidence.Halt{Kind: evidence.WrongProtocol, Subject: string(protocol)})
	}
	// No server has this method, but the call loads its HTTP/2 and gRPC code.
	_ = conn.Invoke(brief, "/boneyard.Warm/Up", &emptypb.Empty{}, &emptypb.Empty{})
	return nil
}

func (r *consoleRun) launch(m *member) error {
	m.AbortOnFlood(r.abort)
	started, err := m.files.Start(process.Spec{
		Command: m.Command, Dir: m.workDir, Env: append(r.environment(m.dir), m.env...), Output: m.Output, Terminal: true,
		Network: m.network.Namespace(), Intercept: m.folder.Handler(),
	})
	if err != nil {
		return err
	}
	m.process = started
	m.following = r.network.Follow(m.target())
	r.processes.Store(new(append(slices.Clone(*r.processes.Load()), started)))
	go r.watchExit(m, started)
	return nil
}

func (r *consoleRun) end() time.Time {
	return r.start.Add(time.Duration(len(r.Scenario.Schedule)) * r.Scenario.SlotLength)
}

// watchExit lets a client leave in good order. That shows by its missing answers, if it should have stayed.
func (r *consoleRun) watchExit(m *member, started *process.Process) {
	exit := started.Exit()
	m.following.Stop()
	mayEnd := r.MayEnd != nil && r.MayEnd(m.ID, time.Since(r.start))
	switch {
	case exit.FromOutside && !mayEnd, exit.NotStarted != "":
		r.abort(m.Ended(evidence.EndedEarly, exit, r.slot()))
	case mayEnd, time.Until(r.end()) < r.Scenario.SlotLength/2, m.Role == runner.ClientRole && exit.Success():
	case r.slot() == 0:
		r.abort(m.Ended(evidence.EndedEarly, exit, 0))
	default:
		r.abort(m.Ended(evidence.Ended, exit, r.slot()))
	}
}
