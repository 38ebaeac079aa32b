package runner

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/runner/internal/turns"
	"google.golang.org/grpc"
)

// MaxOperations bounds the operations of one run, with loops unrolled.
const MaxOperations = 500_000

// FolderPrefix starts the name of each run's folder, in the temporary folder.
const FolderPrefix = "boneyard-run-"

// run is the clock.World of real processes.
type run struct {
	*Runner
	settings Settings
	// patience is longer than the Runner's in a careful run.
	patience time.Duration
	scenario *scenarios.Scenario
	driver   Driver
	// host is the driver, if its servers were not written for Boneyard.
	host   hosting.Host
	layout hosting.Layout
	// hasOwnNetworks gives each server one, in which all have the same addresses.
	hasOwnNetworks bool
	// abort ends the run. Only its first cause counts.
	abort context.CancelCauseFunc
	began time.Time

	// dir holds each server's own folder, and no server can write to it.
	dir string
	// mu guards servers while they are added, and the guesses that calls have relied on.
	mu      sync.Mutex
	guesses []string
	// missing has, by client, the last method that a server did not have.
	missing  map[string]string
	servers  []*server
	reserved []*process.Port

	recorder *clients.Recorder
	caller   *clients.Caller
	links    *faults.Links
	network  *links.Network
	// isWired is false while the links are held for the start of a slot.
	isWired    bool
	settled    settling
	pace       pace
	conductor  conductor
	idleness   *idleness
	isSpinning atomic.Bool
	// One of these is set once a probe has been made.
	hasProbedMethod bool
	refusedProbe    *scenarios.Operation
}

// Run plays a scenario. No process is left when it returns.
func (r *Runner) Run(ctx context.Context, s *scenarios.Scenario, driver Driver, settings Settings) evidence.Run {
	if agenda.Exceeds(s, MaxOperations) {
		return evidence.Run{Halt: &evidence.Halt{Kind: evidence.TooLong, Limit: evidence.Limit{Amount: MaxOperations}}}
	}
	waits := &idleness{}
	turn := &turns.Turn{State: func() turns.State { return waits.state(r.overlaps) }}
	leave, err := r.Await(ctx, turn, s, settings)
	if err != nil {
		return evidence.Run{Halt: evidence.HaltOf(ctx, err)}
	}
	defer leave()

	running, abort := Abortable(ctx)
	one := r.newRun(s, driver, settings)
	one.abort = abort
	one.idleness = waits
	machine := r.Guard(running, abort, turn, one.processes)
	waits.run.Store(one)
	go one.watchSpinners(running)
	go one.favourOneStarter(running)
	err = one.play(running)
	result := evidence.Run{Halt: evidence.HaltOf(ctx, err), Machine: machine(), Pauses: one.pace.pauses}
	abort(nil)
	if settings.IsCalmStart {
		result.Hang = one.measureHang(ctx, result.Halt)
	}
	if settings.fillsArchives {
		one.keepArchives(ctx)
	}
	waits.run.Store(nil)
	result.History = one.close(ctx)
	result.Guesses = slices.Sorted(slices.Values(one.guesses))
	if result.Halt.Is(evidence.Unimplemented) {
		result.Halt.Probe = one.refusedProbe
		result.Halt.Subject = one.missingMethod(cmp.Or(one.refusedProbe, result.Halt.Operation))
	}
	result.Shortfalls = one.shortfalls()
	return result
}

func (r *Runner) newRun(s *scenarios.Scenario, driver Driver, settings Settings) *run {
	one := &run{
		Runner:   r,
		settings: settings,
		patience: r.Patience,
		scenario: s,
		driver:   driver,
		layout:   hosting.Layout{Control: true, FreezesItself: true},
		began:    time.Now(),
		missing:  map[string]string{},
		recorder: clients.NewRecorder(s, driver),
		pace:     pace{pauses: slices.Clone(settings.Pauses)},
	}
	if settings.Careful || settings.IsCalmStart {
		one.patience *= carefulFactor
	}
	one.host, _ = driver.(hosting.Host)
	if one.host != nil {
		one.layout = one.host.Layout()
	}
	one.hasOwnNetworks = r.Jail.Isolates() || one.needsOwnNetworks() && one.canHaveOwnNetworks()
	one.links = one.recorder.Links
	one.network = one.newNetwork()
	one.caller = &clients.Caller{Recorder: one.recorder, Dial: one.dial, CarryOut: one.carryOut, Abort: func(err error) { one.abort(err) }}
	return one
}

func (r *run) play(ctx context.Context) (err error) {
	r.dir, err = tree.NewTemp(FolderPrefix)
	if err == nil {
		err = r.layOut(ctx)
	}
	if err != nil {
		return err
	}
	pace := clock.Pace{Patience: r.patience, Realtime: r.Realtime}
	if r.settings.Hasty {
		pace.Patience /= hastyFraction
	}
	if r.settings.Attendant != nil {
		watching := &spectator{run: r}
		defer watching.follow(ctx)()
		pace.Director = director{r.settings.Attendant, watching}
	}
	return clock.Skipping(r, r.recorder, pace).Play(ctx)
}

func (r *run) dial(client, server string) grpc.ClientConnInterface {
	return translated{r.network.Client(links.Link{From: client, To: server}, r.server(server).target()), r, client}
}

func (r *run) Send(ctx context.Context, op *scenarios.Operation, target string) {
	r.caller.Send(ctx, op, target)
}

func (r *run) close(ctx context.Context) *scenarios.History {
	history := r.recorder.Close()
	history.Describe = r.describer(ctx, history.Messages)
	history.Processes = r.tearDown()
	history.Fired = r.links.Fired()
	history.Counted = r.links.Counted()
	return history
}
