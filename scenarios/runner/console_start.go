package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/internal/toolchain"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

const (
	consoleTick = 20 * time.Millisecond
	// listenFactor times the patience is allowed for a server to listen.
	listenFactor = 2
	// warmTime is the least that a server gets between its first call and T.
	warmTime = 300 * time.Millisecond
)

// interceptable is a variable so that a test can stand for a kernel that cannot.
var interceptable = intercept.Available

func (r *consoleRun) patience() time.Duration {
	return cmp.Or(r.options.Patience, DefaultPatience)
}

func (r *consoleRun) environment() []string {
	return slices.Concat(r.submission.environment(""), toolchain.DotnetEnvironment(), []string{"TERM=xterm"})
}

// withWindowsPaths is nil where the kernel cannot do that.
func withWindowsPaths(folder *intercept.WindowsFolder) intercept.Handler {
	if interceptable() != nil {
		return nil
	}
	return func(call intercept.Call) bool {
		folder.Mend(call.Dir, call.Path)
		return false
	}
}

// begin returns when all servers listen and are warm.
func (r *consoleRun) begin(ctx context.Context) error {
	done, err := r.console.Memory().Start(ctx)
	if err != nil {
		return err
	}
	defer done()
	err = r.layOut(ctx)
	began := time.Now()
	for _, m := range r.members {
		if m.started && err == nil && (m.Role != ClientRole || r.console.ClientsWait) {
			err = r.launch(m)
		}
	}
	if err != nil {
		return err
	}
	var all sync.WaitGroup
	failures := make([]error, len(r.members))
	for i, m := range r.members {
		if m.started && m.Role != ClientRole {
			all.Go(func() { failures[i] = r.awaitWarm(ctx, m) })
		}
	}
	if r.habits.ListensAtStart {
		done()
	}
	all.Wait()
	var failure stop
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case errors.As(cmp.Or(failures...), &failure):
		failure.finding.Detail += r.tryClient(ctx)
		return failure
	}
	return r.checkInTime(began)
}

// tryClient shows what a client makes of servers that do not listen. It may say where it expects them.
func (r *consoleRun) tryClient(ctx context.Context) string {
	place := slices.IndexFunc(r.members, func(m *member) bool { return m.started && m.Role == ClientRole })
	if place < 0 {
		return ""
	}
	client := r.members[place]
	if client.life == nil && r.launch(client) != nil {
		return ""
	}
	_ = sleep(ctx, lineSilence)
	return "\n" + client.title() + " was run all the same.\n" + describeProcess(client.command, client.output)
}

// checkInTime asks for another attempt if the servers were not ready by T.
func (r *consoleRun) checkInTime(began time.Time) error {
	late := time.Since(r.start)
	atStart := late > -warmTime && late < time.Second
	if late < -warmTime || atStart && r.habits.ListensAtStart {
		return nil
	}
	r.console.Memory().Learn(func(h *paced.Habits) {
		// Servers that are just as late when they get more time are waiting for T.
		h.ListensAtStart = h.ListensAtStart || atStart && r.habits.Startup > 0
		h.Startup = max(h.Startup, min(time.Since(began)*3/2+time.Second, time.Minute))
	})
	return errAgain
}

func (r *consoleRun) awaitWarm(ctx context.Context, m *member) error {
	limit := listenFactor*r.patience() + time.Until(r.start)
	patient, cancel := withPatience(ctx, limit, m.process.Load)
	defer cancel()
	for !m.listens(patient) {
		if !r.Scenario.Running(1, m.ID) {
			// It crashes in the first slot, so it need never listen.
			m.listened.Store(true)
			return nil
		}
		if sleep(patient, consoleTick) != nil {
			return m.failf("start", "did not listen on %s within %v", m.Address, limit.Round(time.Second))
		}
	}
	err := r.options.inspect(m.process)
	if err != nil {
		return err
	}
	m.listened.Store(true)
	r.network.Wake()
	conn, err := r.network.Dial(m.target())
	if err == nil && !r.stage.runsClients() {
		// No server has this method, but the call loads its HTTP/2 and gRPC code.
		brief, cancel := context.WithTimeout(ctx, time.Second)
		defer cancel()
		_ = conn.Invoke(brief, "/boneyard.Warm/Up", &emptypb.Empty{}, &emptypb.Empty{})
	}
	return nil
}

func (r *consoleRun) launch(m *member) error {
	m.output.onFlood = func() { r.abort(flooded(m.title())) }
	started, err := m.files.Start(process.Spec{
		Command: m.command, Dir: m.workDir, Env: append(r.environment(), m.env...), Output: m.output, Terminal: true,
		Network: m.network.Namespace(), Intercept: withWindowsPaths(m.folder),
	})
	if err != nil {
		return err
	}
	m.life = &life{process: started}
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
	mayEnd := r.MayEnd != nil && r.MayEnd(m.ID, time.Since(r.start))
	switch {
	case exit.Killed && !mayEnd:
		r.abort(m.killedFromOutside(exit))
	case exit.NotStarted:
		r.abort(m.failf("start", "could not be started: %s", exit.Text))
	case mayEnd, time.Until(r.end()) < r.Scenario.SlotLength/2, m.Role == ClientRole && exit.Success:
	case r.slot() == 0:
		r.abort(m.failf("start", "ended before slot 1: %s", exit.Text))
	default:
		r.abort(m.failf("exit", "ended in slot %d: %s", r.slot(), exit.Text))
	}
}
