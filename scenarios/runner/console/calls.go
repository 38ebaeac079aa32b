package console

import (
	"cmp"
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clock"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// callsStage has Boneyard play the clients, through the submission's own methods.
type callsStage struct {
	*consoleRun
	Script
	recorder *clients.Recorder
	// sink takes the servers' calls to their clients.
	sink       *grpc.Server
	sinkTarget links.Target
	// turning is set around the start of a slot.
	turning atomic.Bool
	// hasBegun is set from just before T.
	hasBegun atomic.Bool
	running  sync.WaitGroup
	wall     clock.Wall
}

// Script is the clients' side of a run in which Boneyard is the client.
type Script struct {
	// Written has the clients, the slots of their operations, and the servers that are started.
	Written *scenarios.Scenario
	Client  Client
}

// Client is an assignment's part in such a run. Its methods are used one at a time.
type Client interface {
	clock.Dues
	// Route lists the servers that get an operation. With once it goes to one, and is lost if that crashes.
	Route(op *scenarios.Operation, up func(id string) bool) (servers []string, once bool)
	// Call finds the addresses of the config's clients by their ids.
	Call(op *scenarios.Operation, addressOf func(id string) string) (method string, request, reply proto.Message, err error)
	// Read gives the answer in a reply. Otherwise it may say why the server has declined, and that is then asked again.
	Read(op *scenarios.Operation, from string, slot int, reply proto.Message) (answer *scenarios.Answer, declined string)
	// Hear reads a server's call to a client of the config. It gives nil unless that answers one of the operations.
	Hear(ops []*scenarios.Operation, message scenarios.Message) (*scenarios.Operation, *scenarios.Answer)
}

// Outcome is what such a run has shown.
type Outcome struct {
	evidence.Run
	// Overran is set if some operation could not be asked for in its own slot.
	Overran bool
	Habits  Habits
	// Played has the servers and the slots of the config.
	Played *scenarios.Scenario
}

// RunCalls runs a submission's servers on the wall clock, and is their client. Each start gets a new script.
func (a Attempt) RunCalls(ctx context.Context, plan Plan, newScript func() Script) Outcome {
	s := &callsStage{}
	run, habits := a.run(ctx, plan, func() consoleStage {
		s.close()
		s = &callsStage{Script: newScript()}
		return s
	})
	s.close()
	if s.recorder != nil {
		processes := run.History.Processes
		run.History = s.recorder.Close()
		run.History.Processes = processes
	}
	run.History.Describe = describer(a.protos())
	for _, op := range run.History.Operations {
		op.Slot = max(op.Slot, 1)
	}
	return Outcome{Run: run, Overran: s.wall.Overran, Habits: habits, Played: plan.Scenario}
}

func (s *callsStage) clock() clock.Clock {
	s.network.Follow(s.sinkTarget)
	s.wall = clock.Wall{Written: s.Written, Config: s.Scenario, Start: s.start, Client: s.Client, Recorder: s.recorder, Hold: s.hold, Submit: s.submit}
	return &s.wall
}

func (s *callsStage) hold(isHeld bool) {
	s.turning.Store(isHeld)
	s.hasBegun.Store(true)
	if !isHeld {
		s.network.Wake()
	}
}

func (s *callsStage) close() {
	if s.sink != nil {
		s.sink.Stop()
		s.running.Wait()
	}
}

// describer words a message by the first file that has its method.
func describer(protos *calls.Protos) func(scenarios.Message) (string, string) {
	return func(m scenarios.Message) (string, string) {
		dictionary := &links.Dictionary{}
		dictionary.Know(protos.TypesOf(m.Method))
		return dictionary.Describe(m.Method, m.Response, m.Payload)
	}
}

func (s *callsStage) runsClients() bool { return false }

// overhearing is all that the recorder needs of a driver.
type overhearing struct {
	clients.Driver
	client Client
}

func (overhearing) Observe(*scenarios.Operation, scenarios.Answer) {}

func (o overhearing) Overheard(method string) (request, reply proto.Message) {
	eavesdropper, listens := o.client.(clients.Eavesdropper)
	if !listens {
		return nil, nil
	}
	return eavesdropper.Overheard(method)
}

func (o overhearing) Overhear(message proto.Message) scenarios.Request {
	eavesdropper, _ := o.client.(clients.Eavesdropper)
	return eavesdropper.Overhear(message)
}

// Answer has no Result for a reply that is none.
func (o overhearing) Answer(request scenarios.Request, reply proto.Message) scenarios.Answer {
	answer, _ := o.client.Read(&scenarios.Operation{Origin: scenarios.FromServer, Request: request}, "", 0, reply)
	return *cmp.Or(answer, &scenarios.Answer{})
}

func (s *callsStage) connect(r *consoleRun) (*links.Network, error) {
	s.consoleRun = r
	// The servers freeze themselves. Holding their links too would stop a design whose calls block.
	announced := *s.Written
	announced.Unenforced = true
	s.recorder = clients.NewRecorder(&announced, overhearing{client: s.Client})
	if !r.hasLinks() {
		s.recorder.Clocks = links.NewClocks(nil)
	}
	network := links.NewNetwork(s.observe)
	network.Trace = s.recorder.Trace
	network.Set(links.Policy{State: s.state, Delay: func(link links.Link) time.Duration { return s.recorder.Links.Delay(link.From, link.To) }})

	listener, err := net.Listen("tcp4", process.Loopback(0))
	if err != nil {
		return network, err
	}
	s.sinkTarget = links.Target{Place: (*isolation.Network)(nil), Address: listener.Addr().String()}
	s.sink = grpc.NewServer(grpc.UnknownServiceHandler(func(_ any, stream grpc.ServerStream) error {
		return errors.Join(stream.RecvMsg(&emptypb.Empty{}), stream.SendMsg(&emptypb.Empty{}))
	}))
	s.running.Go(func() { _ = s.sink.Serve(listener) })
	return network, nil
}

// state holds all links around the start of a slot. A server whose timer is a moment late could otherwise
// help those that are on time, and rightly give an answer that the schedule seems to forbid.
func (s *callsStage) state(link links.Link, _ *links.Message) faults.State {
	state := s.recorder.Links.State(link.From, link.To)
	switch {
	case !s.hasBegun.Load():
		return faults.Open
	case s.turning.Load() && state != faults.Down:
		return faults.Held
	}
	return state
}

func (s *callsStage) route(entrance links.Entrance, to *member) {
	if to.Role == runner.ClientRole {
		entrance.Target = s.sinkTarget
	}
	s.network.Route(entrance)
}

func (s *callsStage) observe(m links.Message) (delivered func()) {
	s.noteAddresses(m)
	delivered = s.recorder.Record(m, s.state(m.Link, nil))
	if m.Response || s.Written.Server(m.From) == nil || s.Written.Server(m.To) != nil {
		return delivered
	}
	return func() {
		delivered()
		s.recorder.Locked(func() {
			op, answer := s.Client.Hear(s.recorder.History.Operations, scenarios.Message{From: m.From, To: m.To, Method: m.Method, Payload: m.Payload, Slot: s.recorder.Slot()})
			if answer != nil {
				s.recorder.Answer(op, m.From, *answer)
			}
		})
	}
}

func (s *callsStage) submit(ctx context.Context, ops []*scenarios.Operation) {
	for _, op := range ops {
		s.recorder.Call(op)
	}
	for _, op := range ops {
		var targets []string
		s.recorder.Locked(func() {
			var once bool
			targets, once = s.Client.Route(op, s.recorder.Links.Up)
			if once && targets != nil {
				op.Server = targets[0]
			}
			op.Lost = targets == nil
		})
		for _, target := range targets {
			s.running.Go(func() { s.deliver(ctx, op, target) })
		}
	}
}

// deliver is a perfect channel. It sends again what a server has declined, and what has not reached it.
func (s *callsStage) deliver(ctx context.Context, op *scenarios.Operation, target string) {
	conn := s.network.Client(links.Link{From: op.Client, To: target}, s.member(target).target())
	for again := true; again; {
		var method string
		var request, reply proto.Message
		err := context.Canceled
		s.recorder.Locked(func() {
			method, request, reply, err = s.Client.Call(op, func(id string) string { return s.addressFor(target, id) })
		})
		if err != nil {
			s.abort(err)
			return
		}
		err = conn.Invoke(ctx, method, request, reply)
		if ctx.Err() != nil {
			return
		}
		s.recorder.Locked(func() { again = s.take(op, target, reply, err) })
		again = again && s.waitToResend(ctx, op, status.Code(err) == codes.Unavailable)
	}
}

// waitToResend says whether a request is still to be sent after a pause. One that a server could not take must get there
// even if another has answered, since the server may need its own copy.
func (s *callsStage) waitToResend(ctx context.Context, op *scenarios.Operation, unavailable bool) (wanted bool) {
	pause := s.Scenario.SlotLength / 2
	if unavailable {
		pause /= 4
	}
	err := process.Sleep(ctx, pause)
	s.recorder.Locked(func() { wanted = err == nil && !op.Lost && (unavailable || op.First() == nil) })
	return wanted
}

// addressFor is the address of a member as a server knows it.
func (s *callsStage) addressFor(server, id string) string {
	port := s.member(id).port.Number
	return process.Loopback(cmp.Or(s.member(server).dials[port], port))
}

// take records how a call has ended, and says whether to make it again.
func (s *callsStage) take(op *scenarios.Operation, target string, reply proto.Message, err error) (again bool) {
	if err != nil {
		s.recorder.Fail(op, target, err)
		if op.Server != "" {
			return links.NeverArrived(err) && !op.Lost
		}
		return op.First() == nil || status.Code(err) == codes.Unavailable
	}
	answer, declined := s.Client.Read(op, target, s.recorder.Slot(), reply)
	if answer != nil {
		s.recorder.Answer(op, target, *answer)
	}
	if declined != "" {
		s.recorder.Decline(op, target, declined)
	}
	return declined != "" && op.First() == nil && !op.Lost
}
