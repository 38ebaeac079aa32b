package runner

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
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/runner/internal/isolation"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
)

// callsStage has Boneyard play the clients, through the submission's own methods.
type callsStage struct {
	*consoleRun
	paced.Plan
	recorder *recorder
	// sink takes the servers' calls to their clients.
	sink       *grpc.Server
	sinkTarget links.Target
	// turning is set around the start of a slot.
	turning atomic.Bool
	running sync.WaitGroup
	overran bool
}

// RunCalls runs a submission's servers on the wall clock, and is their client.
func RunCalls(ctx context.Context, plan ConsolePlan, newPlan func() paced.Plan, submission *Submission, options Options) (paced.Outcome, *scenarios.Finding) {
	var s *callsStage
	r, processes, halt := runOnWallClock(ctx, plan, submission, options, func() consoleStage {
		s.close()
		s = &callsStage{Plan: newPlan()}
		return s
	})
	s.close()
	outcome := paced.Outcome{History: &scenarios.History{}, Overran: s.overran, Lag: time.Duration(r.lag.Load())}
	if s.recorder != nil {
		outcome.History = s.recorder.close()
	}
	outcome.History.Processes, outcome.History.Describe = processes, describer(submission.Protos())
	for _, op := range outcome.History.Operations {
		op.Slot = max(op.Slot, 1)
	}
	return outcome, excuse(halt, processes)
}

func (s *callsStage) close() {
	if s != nil && s.sink != nil {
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
	Driver
	client paced.Client
}

func (overhearing) Observe(*scenarios.Operation, scenarios.Answer) {}

func (o overhearing) Overheard(method string) (request, reply proto.Message) {
	eavesdropper, listens := o.client.(Eavesdropper)
	if !listens {
		return nil, nil
	}
	return eavesdropper.Overheard(method)
}

func (o overhearing) Overhear(message proto.Message) scenarios.Request {
	eavesdropper, _ := o.client.(Eavesdropper)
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
	s.recorder = newRecorder(&announced, overhearing{client: s.Client})
	if !r.hasLinks() {
		s.recorder.clocks = links.NewClocks(nil)
	}
	network := links.NewNetwork(s.observe)
	network.Trace = s.recorder.trace
	network.Set(links.Policy{State: s.state})

	listener, err := net.Listen("tcp4", loopback(0))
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
func (s *callsStage) state(link links.Link, _ bool) faults.State {
	receiver := s.member(link.To)
	switch {
	case s.recorder.links.State(link.From, link.To) == faults.Down:
		return faults.Down
	case s.turning.Load(), receiver != nil && receiver.started && !receiver.listened.Load():
		return faults.Held
	}
	return faults.Open
}

func (s *callsStage) route(from, to *member, listener net.Listener) {
	target := to.target()
	if to.Role == ClientRole {
		target = s.sinkTarget
	}
	s.network.Route(links.Link{From: from.ID, To: to.ID}, listener, target)
}

func (s *callsStage) observe(m links.Message) (delivered func()) {
	s.noteAddresses(m)
	delivered = s.recorder.record(m, s.state(m.Link, false))
	if m.Response || s.Written.Server(m.From) == nil || s.Written.Server(m.To) != nil {
		return delivered
	}
	return func() {
		delivered()
		s.recorder.locked(func() {
			op, answer := s.Client.Hear(s.recorder.history.Operations, scenarios.Message{From: m.From, To: m.To, Method: m.Method, Payload: m.Payload, Slot: s.recorder.slot()})
			if answer != nil {
				s.recorder.answer(op, m.From, *answer)
			}
		})
	}
}

func (s *callsStage) submit(ctx context.Context, ops []*scenarios.Operation) {
	for _, op := range ops {
		s.recorder.call(op)
	}
	for _, op := range ops {
		var targets []string
		s.recorder.locked(func() {
			var once bool
			targets, once = s.Client.Route(op, s.recorder.links.Up)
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
		s.recorder.locked(func() {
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
		s.recorder.locked(func() { again = s.take(op, target, reply, err) })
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
	err := sleep(ctx, pause)
	s.recorder.locked(func() { wanted = err == nil && !op.Lost && (unavailable || op.First() == nil) })
	return wanted
}

// addressFor is the address of a member as a server knows it.
func (s *callsStage) addressFor(server, id string) string {
	port := s.member(id).port.Number
	return loopback(cmp.Or(s.member(server).dials[port], port))
}

// take records how a call has ended, and says whether to make it again.
func (s *callsStage) take(op *scenarios.Operation, target string, reply proto.Message, err error) (again bool) {
	if err != nil {
		s.recorder.refusal(op, target, describeError(err))
		if op.Server != "" {
			return links.NeverArrived(err) && !op.Lost
		}
		return op.First() == nil || status.Code(err) == codes.Unavailable
	}
	answer, declined := s.Client.Read(op, target, s.recorder.slot(), reply)
	if answer != nil {
		s.recorder.answer(op, target, *answer)
	}
	if declined != "" {
		s.recorder.refusal(op, target, declined)
	}
	return declined != "" && op.First() == nil && !op.Lost
}
