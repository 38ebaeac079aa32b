package runner

import (
	"context"
	"errors"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/controlpb"
)

const (
	// startFactor times the patience is allowed for a start, which may have a runtime to load.
	startFactor = 3
	// Messages that were sent just before a freeze get this long to arrive, in rounds that each
	// include a call to every server, so that a slow machine gets longer. A slow submission gets its
	// own quiet time on top.
	graceRounds = 4
	graceRound  = 50 * time.Millisecond
	// deathNotice is how long the end of a process may take to show after its connection broke.
	deathNotice = time.Second
)

func (r *run) awaitReady(ctx context.Context, s *server) error {
	ready, cancel := r.withPatience(ctx, r.startPatience(), s, "the start")
	defer cancel()
	select {
	case <-s.ports[0].Listening:
	case <-ready.Done():
		return s.Halt(evidence.Halt{Kind: evidence.NotListening, Subject: s.port.Address(), Waited: r.startPatience()})
	}
	conn, err := r.network.Dial(s.target())
	if err != nil {
		return err
	}
	go func() {
		protocol := links.WrongProtocol(ctx, conn, s.target())
		if protocol != "" {
			r.abort(s.Halt(evidence.Halt{Kind: evidence.WrongProtocol, Subject: string(protocol)}))
		}
	}()
	if !r.layout.Control {
		s.conn = conn
		return r.awaitHostsWord(ctx, ready, s)
	}
	control := controlpb.NewControlClient(conn)
	for {
		_, err = control.Status(ready, &controlpb.StatusRequest{}, grpc.WaitForReady(true))
		if err == nil {
			s.conn, s.control = conn, control
			return nil
		}
		if status.Code(err) != codes.Unavailable || process.Sleep(ready, 10*time.Millisecond) != nil {
			halt := failedCall(evidence.NoControl, "Control.Status", err)
			if errors.Is(context.Cause(ready), process.ErrOutOfPatience) {
				halt.Waited = r.startPatience()
			}
			return s.Halt(halt)
		}
	}
}

func servesControl(s *server) bool {
	return alive(s) && s.control != nil
}

// ask makes a call that steers a server. A server that fails it fails the run.
func (r *run) ask(ctx context.Context, s *server, method string, call func(context.Context) error) error {
	patient, cancel := r.withPatience(ctx, r.patience, s, "the answer to "+method)
	defer cancel()
	err := call(patient)
	switch {
	case err == nil || s.killed.Load():
		return nil
	case errors.Is(context.Cause(patient), process.ErrOutOfPatience):
		return s.Halt(evidence.Halt{Kind: evidence.Unresponsive, Subject: method, Waited: r.patience})
	case status.Code(err) == codes.Unavailable:
		// If it died, its exit status says more than the broken connection does.
		_ = process.Sleep(ctx, deathNotice)
	}
	return s.Halt(failedCall(evidence.Unsteerable, method, err))
}

func failedCall(kind evidence.Kind, method string, err error) evidence.Halt {
	return evidence.Halt{Kind: kind, Subject: method, Error: clients.QuoteError(err), Status: status.Code(err).String()}
}

// poll asks every server for its status, and returns how long the slowest took.
func (r *run) poll(ctx context.Context) (time.Duration, error) {
	began := time.Now()
	err := r.each(ctx, servesControl, func(s *server) error {
		return r.ask(ctx, s, "Control.Status", func(ctx context.Context) error {
			reply, err := s.control.Status(ctx, &controlpb.StatusRequest{})
			s.status = textfile.Shorten(reply.GetSummary(), 1000)
			return err
		})
	})
	return time.Since(began), err
}

// BeginSlot holds every link while the servers are told, so that no message crosses from a server
// that is in the new slot to one that is still in the old. They stay held until rewire.
func (r *run) BeginSlot(ctx context.Context, slot int, crashed []string) error {
	r.network.Set(links.HoldAll)
	r.isWired = false
	err := r.each(ctx, func(s *server) bool { return s.life != nil && slices.Contains(crashed, s.ID) }, r.killAndDisconnect)
	if err != nil {
		return err
	}
	starting := map[*server]bool{}
	for _, s := range r.servers {
		starting[s] = s.life == nil && r.scenario.Running(slot, s.ID)
	}
	shut := r.shutLinks(slot, starting)
	err = r.startAll(ctx, slot, starting)
	if err == nil {
		err = r.awaitReconnects(ctx, shut)
	}
	if err == nil && slot == 1 {
		err = r.setUp(ctx)
	}
	if err != nil {
		return err
	}
	r.recorder.BeginSlot()
	r.links.BeginSlot(slot)
	if r.network.Gate != nil && slot == r.scenario.HealingSlot() {
		r.network.Gate.Open()
	}
	if slices.Contains(r.scenario.Cuts, slot) {
		r.network.Cut(func(links.Link) bool { return true })
	}
	err = r.each(ctx, servesControl, func(s *server) error {
		if starting[s] {
			r.watch(ctx, s)
		}
		if slices.Contains(r.scenario.LateIn(slot), s.ID) {
			return nil
		}
		return r.announce(ctx, s, slot)
	})
	if err == nil && r.layout.Control && clock.WatchesFrozen(r.scenario, slot) {
		err = r.grantGrace(ctx, slot)
	}
	return err
}

func (r *run) TellLate(ctx context.Context, slot int) error {
	isLate := func(s *server) bool { return servesControl(s) && slices.Contains(r.scenario.LateIn(slot), s.ID) }
	err := r.each(ctx, isLate, func(s *server) error { return r.announce(ctx, s, slot) })
	// What the servers do now is news, however quiet they were before.
	r.settled.quiet = 0
	return err
}

// announce tells a server of a slot. One that starts late is first told of those it missed, in which it was frozen.
func (r *run) announce(ctx context.Context, s *server, last int) error {
	first := last
	if s.startSlot == last {
		first = 1
	}
	for slot := first; slot <= last; slot++ {
		request := &controlpb.BeginSlotRequest{
			Slot: int32(slot), Frozen: !r.scenario.Active(slot, s.ID), Suspected: r.scenario.Suspects(slot, s.ID),
		}
		err := r.ask(ctx, s, "Control.BeginSlot", func(ctx context.Context) error {
			_, err := s.control.BeginSlot(ctx, request)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// grantGrace lets the frozen servers' last messages drain while the others are held.
func (r *run) grantGrace(ctx context.Context, slot int) error {
	r.network.Set(links.Policy{State: func(link links.Link, _ *links.Message) faults.State {
		if r.scenario.Active(slot, link.From) {
			return faults.Held
		}
		return r.links.State(link.From, link.To)
	}})
	for range graceRounds {
		_, err := r.poll(ctx)
		if err != nil {
			return err
		}
		err = process.Sleep(ctx, graceRound+r.ownQuiet()/graceRounds)
		if err != nil {
			return err
		}
	}
	r.recorder.Locked(func() { r.recorder.WatchingFrozen = true })
	return nil
}

func (r *run) Rewire() {
	r.isWired = true
	r.recorder.ForgetMessages()
	r.network.Set(links.Policy{
		Delay: func(link links.Link) time.Duration { return r.links.Delay(link.From, link.To) },
		State: func(link links.Link, m *links.Message) faults.State {
			if m == nil {
				return r.links.Entry(link.From, link.To)
			}
			state, fired := r.recorder.Carry(link, faults.Message{Number: m.Number, Names: scenarios.MessageNames(m.Method, m.Response, m.Payload)})
			r.carryOut(fired, link.From)
			return state
		},
	})
}

func (r *run) BeginFault(ctx context.Context, fault scenarios.Fault) error {
	r.network.Cut(func(link links.Link) bool { return faults.Breaks(fault, link.From, link.To) })
	return r.applyConditions(ctx)
}

// newNetwork has the proxy follow the links' faults.
func (r *run) newNetwork() *links.Network {
	n := links.NewNetwork(r.recorder.Observe)
	n.Jitter = links.NewJitter(r.Jitter, r.JitterSeed)
	n.Overtakes = func(link links.Link) bool { return r.links.Has(scenarios.Overtake, link.From, link.To) }
	n.Loses = func(link links.Link) bool { return r.links.Has(scenarios.Lose, link.From, link.To) }
	n.Lingers = func(link links.Link) bool { return r.links.Lingers(link.From, link.To) }
	n.Trace = r.recorder.Trace
	n.Fail = func(err error) { r.abort(err) }
	n.Gate = r.newGate()
	return n
}
