package runner

import (
	"bytes"
	"context"
	"errors"
	"math"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// maxAttempts bounds the starts of one run, when its servers turn out to need another kind.
const maxAttempts = 4

// errAgain ends an attempt after which the submission's habits are known better.
var errAgain = errors.New("the servers were not ready by T in any attempt; raise console.startup_ms")

// ConsolePlan is a run of a console submission.
type ConsolePlan struct {
	// Scenario has the slots, and the slot length, that the config is to have.
	Scenario *scenarios.Scenario
	// Config renders it, given the servers' addresses, the clients' P lines and T.
	Config func(servers []scenarios.Server, clientLines, start string) string
	// ClientLine is a client's P line, for a manifest that gives none.
	ClientLine string
	// Startup is the time from starting the servers to T.
	Startup time.Duration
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

// Transcript is what the consoles showed. Times count from T.
type Transcript struct {
	// Replies holds, by client, the lines that matched a pattern.
	Replies map[string][]Reply
	// Unmatched holds, by client, its last other lines.
	Unmatched map[string][]string
	// Ended is when the run was stopped.
	Ended time.Duration
	// Lag is the longest that the harness was kept from running, which is a sign of an overloaded machine.
	Lag       time.Duration
	Processes []scenarios.Process
	// Links holds those on which something passed after T. It is nil if they could not be watched.
	Links map[scenarios.Link]bool
}

// Unread quotes a client's last lines that matched no pattern.
func (t *Transcript) Unread(client string) string {
	if t.Unmatched[client] == nil {
		return "It printed no other lines."
	}
	return "its last lines that match no pattern:\n  | " + strings.Join(t.Unmatched[client], "\n  | ")
}

// Reply is a line that matched a pattern.
type Reply struct {
	// At is when it was read, which is after the answer came.
	At     time.Duration
	Text   string
	Fields scenarios.Fields
	// Following holds the lines that came right after it, and match no pattern.
	Following []string
}

// consoleRun is a run on the wall clock. Each process has a copy of the submission to itself.
type consoleRun struct {
	ConsolePlan
	submission *Submission
	console    *Console
	options    Options
	habits     paced.Habits
	abort      context.CancelCauseFunc
	// stage is the part that differs between the routes.
	stage consoleStage

	dir     string
	members []*member
	network *links.Network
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
	// route serves a link on a listener.
	route(from, to *member, listener net.Listener)
	play(context.Context) error
}

// member is a process of the config, whether it is started or not.
type member struct {
	*server
	started bool
	folder  *intercept.WindowsFolder
	// workDir and env are those of its command.
	workDir string
	env     []string
	// dials holds the port by which it reaches each other member, where that is not the member's own.
	dials    map[int]int
	listened atomic.Bool
}

// runOnWallClock returns the last attempt, whose processes have ended.
func runOnWallClock(ctx context.Context, plan ConsolePlan, submission *Submission, options Options, newStage func() consoleStage) (*consoleRun, []scenarios.Process, *scenarios.Finding) {
	memory := submission.Console.Memory()
	r := &consoleRun{stage: newStage()}
	leave, err := memory.Enter(ctx)
	if err != nil {
		return r, nil, explainHalt(ctx, err)
	}
	defer leave()
	if options.Began != nil {
		options.Began()
	}
	known := submission.knownStartFailure(plan.Scenario)
	if known != nil {
		return r, nil, excuse(known, nil)
	}
	var processes []scenarios.Process
	err = errAgain
	for attempt := 0; attempt < maxAttempts && errors.Is(err, errAgain); attempt++ {
		r = &consoleRun{ConsolePlan: plan, submission: submission, console: submission.Console, options: options, habits: memory.Habits(), stage: newStage()}
		processes, err = r.attempt(ctx)
	}
	return r, processes, explainHalt(ctx, err)
}

func (r *consoleRun) attempt(ctx context.Context) ([]scenarios.Process, error) {
	running, abort := context.WithCancelCause(ctx)
	r.abort = abort
	r.processes.Store(&[]*process.Process{})
	go r.options.guard(running, abort, func() []*process.Process { return *r.processes.Load() })

	err := r.begin(running)
	if err == nil {
		go r.watchLag(running)
		err = r.stage.play(running)
	}
	if err == nil {
		r.measureIdle(running)
	}
	abort(nil)
	return r.tearDown(), err
}

func (r *consoleRun) watchLag(ctx context.Context) {
	for before := time.Now(); sleep(ctx, consoleTick) == nil; before = time.Now() {
		r.lag.Store(max(r.lag.Load(), int64(time.Since(before)-consoleTick)))
	}
}

// measureIdle finds how many such runs the machine can hold at once.
func (r *consoleRun) measureIdle(ctx context.Context) {
	const window = 200 * time.Millisecond
	processes := *r.processes.Load()
	used := func() (load process.Load) {
		for _, p := range processes {
			load = load.Add(p.Load())
		}
		return load
	}
	before := used()
	_ = sleep(ctx, window)
	_, bytes := process.Usage(math.MaxInt, processes)
	r.console.Memory().Fit(float64(used().CPU-before.CPU)/float64(window), bytes)
}

func (r *consoleRun) tearDown() []scenarios.Process {
	var started []*server
	for _, m := range r.members {
		if m.started {
			started = append(started, m.server)
		}
	}
	processes := stopAll(started)
	if r.network != nil {
		r.network.Close()
	}
	for _, m := range r.members {
		m.port.Release()
		m.network.Close()
		m.files.Close()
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
	if sender == nil || !sender.started || r.options.Jail.Isolates() || r.habits.PassesAddresses {
		return
	}
	port := sender.port.Number
	if bytes.Contains(m.Payload, []byte(strconv.Itoa(port))) || bytes.Contains(m.Payload, protowire.AppendVarint(nil, uint64(port))) {
		r.console.Memory().Learn(func(h *paced.Habits) { h.PassesAddresses = true })
		r.abort(errAgain)
	}
}

// hasLinks says whether the proxy stands between the processes.
func (r *consoleRun) hasLinks() bool {
	return r.options.Jail.Isolates() || !r.habits.PassesAddresses
}
