// Package runner builds a submission, and plays scenarios against its real processes. It returns evidence, and judges nothing.
//
// It only wires its parts together. Those are under internal: process starts and ends commands, links carries the
// servers' messages, clients asks and records, clock plays the slots, and turns says when a run may begin.
package runner

import (
	"cmp"
	"runtime"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
	"github.com/boneyard/boneyard/scenarios/runner/sandbox"
)

const (
	// DefaultPatience is generous, since only a failing run waits it out.
	DefaultPatience = 10 * time.Second
	// carefulFactor times the patience is that of a careful run, and a hasty one gives answers its hastyFraction.
	carefulFactor = 2
	hastyFraction = 10
)

// Options are the user's, and hold for all runs.
type Options struct {
	// Patience is how long an answer that is due may take. Zero means DefaultPatience.
	Patience time.Duration
	// Jitter delays each of the servers' messages, replies and events by up to this long, as
	// JitterSeed decides. A right submission stays right, so this tests a scenario's fairness.
	Jitter     time.Duration `json:",omitzero"`
	JitterSeed uint64        `json:",omitzero"`
	// BuildTime is how long a build may take. Zero means DefaultBuildTime.
	BuildTime time.Duration
	// Realtime keeps to the scenario's own pace instead of skipping idle time.
	Realtime bool
	// Jail, if set, confines the submission's commands, and holds them to its limits.
	Jail *sandbox.Jail `json:"-"`
	// Started, if set, is told of each server that has become ready, with the processor time that this has taken.
	Started func(cpu time.Duration) `json:"-"`
}

// Settings are those of one run.
type Settings struct {
	// Careful has twice the patience, and settles as for the slowest submission. Alone has no other run beside it.
	Careful, Alone bool
	// Hasty gives answers a tenth of the patience. It is for a search whose findings are confirmed without.
	Hasty bool
	// IsCalmStart has the patience of a careful run. Pauses and Hang are what such a run has shown.
	IsCalmStart bool
	Pauses      []time.Duration
	Hang        evidence.Hang
	// Translator is for a submission that has a .proto of its own in place of the course's.
	Translator *calls.Translator
	// Rank is its place in the queue. Began, if set, is called when it gets its turn.
	Rank  int
	Began func()
	// Attendant may be nil.
	Attendant Attendant

	fillsArchives bool
}

// Runner runs one submission. Its runs share the machine, and learn nothing from each other.
type Runner struct {
	Options
	Submission *Submission

	queue *turns.Queue
	// overlaps is false if only the runs that let real time pass may run beside the others.
	overlaps bool
	// dictionaries holds a *links.Dictionary for each role, which only words the messages in a report.
	dictionaries sync.Map
	// shortcuts has the commands that start some roles without their build tool.
	shortcuts map[string][]string
	// warmUps holds a *sync.Once for each role.
	warmUps sync.Map
	// archives holds the tree.Path of each role's folder with a class archive.
	archives sync.Map
	// archiving lets one run at a time fill those, and tried has the roles that have had one.
	archiving sync.Mutex
	tried     map[string]bool
}

// New lets some number of runs work at once. With overlap, any run that only waits leaves its place to another.
func New(submission *Submission, options Options, jobs int, overlap bool) *Runner {
	options.Patience = cmp.Or(options.Patience, DefaultPatience)
	options.BuildTime = cmp.Or(options.BuildTime, DefaultBuildTime)
	if submission.Console != nil {
		// A start takes the processors from the runs that are under way, whose clocks do not wait.
		jobs = runtime.GOMAXPROCS(0) / 4
	}
	return &Runner{
		Options: options, Submission: submission, queue: newQueue(jobs, options.Jail), overlaps: overlap && runtime.GOOS == "linux",
		tried: map[string]bool{}, shortcuts: map[string][]string{},
	}
}

// Finish ends the helper processes, and removes the caches, that runs leave ready for the next. Call it before exiting.
func Finish() {
	discardArchives()
	DismissKeepers()
}

// DismissKeepers ends the idle helper processes. Later runs start new ones.
func DismissKeepers() {
	process.DismissKeepers()
}

// Simulate is Run in a simulation, which gives the same history from the same seed.
func Simulate(s *scenarios.Scenario, simulator scenarios.Simulator, seed uint64, driver Driver) evidence.Run {
	return clock.Simulate(s, simulator, seed, driver)
}
