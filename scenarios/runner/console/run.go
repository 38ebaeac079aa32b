// Package console runs a submission that was written for the course's original statement. Its servers follow a config
// by the wall clock. Boneyard calls their own methods, or reads what their clients print. Like runner, it judges nothing.
package console

import (
	"bytes"
	"context"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

const (
	// maxStarts bounds those of one run, when its servers turn out to need another kind.
	maxStarts = 4
)

// errAgain ends a start after which the submission's habits are known better.
var errAgain = (&evidence.Halt{Kind: evidence.NeverInTime}).Err()

// Plan is a run of a console submission.
type Plan struct {
	// Scenario has the slots, and the slot length, that the config is to have.
	Scenario *scenarios.Scenario
	// Config renders it, given the servers' addresses, the clients' P lines and T.
	Config func(servers []scenarios.Server, clientLines, start string) string
	// ClientLine is a client's P line, for a manifest that gives none.
	ClientLine string
	// Pace says how the servers are started.
	Pace Pace
	// Scripts holds each client's script.
	Scripts map[string]string
	// MayEnd, if set, says whether a process may be gone at a time after T.
	MayEnd func(id string, at time.Duration) bool
	// Absent lists the servers that are in the config, and are not started.
	Absent []string
	// CallsBack says that servers answer by calling their client.
	CallsBack bool
	// Enough says whether the run may end before its last slot does.
	Enough func(*Transcript) bool
}

// consoleRun is one start of a Plan. Each process has a copy of the submission to itself.
type consoleRun struct {
	Plan
	*runner.Runner
	console *runner.Console
	// way is how it starts the processes.
	way       runner.Start
	isCareful bool
	// wasLate is set if it was halted after T, while its servers were still starting.
	wasLate  bool
	programs func() map[string]string
	// habits are those with which it was started, and learnt those for the next start.
	habits Habits
	mu     sync.Mutex
	learnt Habits
	abort  context.CancelCauseFunc
	turn   *turns.Turn
	// isStarted is set once it leaves the processors to other starts.
	isStarted *atomic.Bool
	// stage is the part that differs between the routes.
	stage consoleStage

	dir     string
	members []*member
	// reserved holds the ports of the links, where those are not the members' own.
	reserved []*process.Port
	network  *links.Network
	// launched is when the launcher ran, and start is T.
	launched, start time.Time
	// processes holds the commands that were started.
	processes atomic.Pointer[[]*process.Process]
	lag       atomic.Int64
}

// consoleStage plays the clients, by their own programs or by calls.
type consoleStage interface {
	// runsClients says whether the submission's own clients are started.
	runsClients() bool
	// connect makes the network.
	connect(*consoleRun) (*links.Network, error)
	// route completes the entrance to a member, and adds it.
	route(entrance links.Entrance, to *member)
	// clock keeps the time of a run whose servers have started.
	clock() clock.Clock
}

// member is a process of the config, whether it is started or not.
type member struct {
	process.Record
	port *process.Port
	// network is nil unless it is isolated, and files unless it is confined.
	network *isolation.Network
	files   *sandbox.View
	dir     tree.Path
	started bool
	// process is nil until it is launched.
	process *process.Process
	folder  *intercept.WindowsFolder
	// workDir and env are those of its command.
	workDir string
	env     []string
	// dials holds the port by which it reaches each other member, where that is not the member's own.
	dials map[int]int
	// following is set when it is launched.
	following *links.Following
}

func (m *member) target() links.Target {
	return links.Target{Place: m.network, Address: m.port.Address()}
}

// run starts a plan until the servers' habits are known well enough, and returns those too.
func (a Attempt) run(ctx context.Context, plan Plan, newStage func() consoleStage) (result evidence.Run, habits Habits) {
	var isStarted atomic.Bool
	turn := &turns.Turn{State: func() turns.State {
		if isStarted.Load() {
			return turns.Sleeping
		}
		return turns.Working
	}}
	habits = plan.Pace.Habits
	habits.missed = nil
	turn.Share.Store(max(habits.share, turns.Whole/maxRuns))
	leave, err := a.runner.Await(ctx, turn, plan.Scenario, a.Settings)
	if err != nil {
		return evidence.Run{History: &scenarios.History{}, Halt: evidence.HaltOf(ctx, err)}, habits
	}
	defer leave()
	for range maxStarts {
		isStarted.Store(false)
		r := &consoleRun{Plan: plan, Runner: a.runner, console: a.Manifest, habits: habits, learnt: habits, turn: turn, isStarted: &isStarted}
		r.way = a.Manifest.Starts[habits.start]
		r.isCareful = a.Settings.Careful
		r.programs = a.programs
		r.stage = newStage()
		result = r.play(ctx)
		r.learn(func(learnt *Habits) { habits = *learnt })
		if !result.Halt.Is(evidence.NeverInTime) && (!r.wasLate || !result.Halt.IsOfProcess()) {
			break
		}
	}
	return result, habits
}

func (r *consoleRun) learn(change func(*Habits)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	change(&r.learnt)
}

func (r *consoleRun) play(ctx context.Context) evidence.Run {
	running, abort := runner.Abortable(ctx)
	r.abort = abort
	r.processes.Store(&[]*process.Process{})
	machine := r.Guard(running, abort, r.turn, func() []*process.Process { return *r.processes.Load() })
	err := r.begin(running)
	if err == nil {
		go r.watchLag(running)
		go r.watchLoad(running)
		err = r.stage.clock().Play(running)
	}
	result := evidence.Run{Halt: evidence.HaltOf(ctx, err), Machine: machine(), WallClock: true}
	abort(nil)
	result.Machine.Lag = time.Duration(r.lag.Load())
	result.Machine.Margin = clock.Margin(r.Scenario.SlotLength)
	result.History = &scenarios.History{Processes: r.tearDown()}
	return result
}

func (r *consoleRun) tearDown() (processes []scenarios.Process) {
	var stopping sync.WaitGroup
	for _, p := range *r.processes.Load() {
		stopping.Go(p.Stop)
	}
	stopping.Wait()
	if r.network != nil {
		r.network.Close()
	}
	for _, m := range r.members {
		if m.started {
			processes = append(processes, m.Printed())
		}
		m.port.Release()
		m.network.Close()
		m.files.Close()
	}
	for _, port := range r.reserved {
		port.Release()
	}
	tree.Discard(r.dir)
	return processes
}

func (r *consoleRun) slot() int {
	return int(max(0, time.Since(r.start)+r.Scenario.SlotLength) / r.Scenario.SlotLength)
}

func (r *consoleRun) member(id string) *member {
	place := slices.IndexFunc(r.members, func(m *member) bool { return m.ID == id })
	if place < 0 {
		return nil
	}
	return r.members[place]
}

// noteAddresses starts the run again if a server sends its own port, and has no network of its own. The others
// know it by the port of a link, so they would not recognise it.
func (r *consoleRun) noteAddresses(m links.Message) {
	sender := r.member(m.From)
	if sender == nil || !sender.started || r.Jail.Isolates() || r.habits.PassesAddresses {
		return
	}
	port := sender.port.Number
	if bytes.Contains(m.Payload, []byte(strconv.Itoa(port))) || bytes.Contains(m.Payload, protowire.AppendVarint(nil, uint64(port))) {
		r.learn(func(h *Habits) { h.PassesAddresses = true })
		r.abort(errAgain)
	}
}

// hasLinks says whether the proxy stands between the processes.
func (r *consoleRun) hasLinks() bool {
	return r.Jail.Isolates() || !r.habits.PassesAddresses
}
