package declared

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// oldLeader stands after "at" for the server that was last cut off as the leader.
const oldLeader = "old-leader"

// driver plays the clients. It is a hosting.Host and a hosting.Client.
type driver struct {
	*spec
	scenario *scenarios.Scenario

	asked []*scenarios.Operation
	// homes holds the server that an operation names, until its client leaves that.
	homes map[*scenarios.Operation]string
	// leader is the last server that has answered, and deposed the last that was cut off for that.
	leader, deposed string
	// state is what the answers so far add up to, but for those that are early: they came before the ones that explain them.
	state *models.State
	early []*scenarios.Operation
	// sessions holds a protoreflect.Value for each client, and offered one for each reply that may become its answer.
	sessions sync.Map
	offered  map[reply]protoreflect.Value
	// memories holds a script.State for each client.
	memories sync.Map
	// elected is the last leader that the script was told of.
	elected string
	// closing has the reads at the end.
	closing []scenarios.Request
}

type reply struct {
	op     *scenarios.Operation
	server string
}

func (s *spec) newDriver(scenario *scenarios.Scenario) runner.Driver {
	return &driver{
		spec: s, scenario: scenario, state: s.model.NewState(),
		homes: map[*scenarios.Operation]string{}, offered: map[reply]protoreflect.Value{},
	}
}

func (d *driver) Route(op *scenarios.Operation, _ func(string) bool) runner.Route {
	d.asked, d.homes[op] = append(d.asked, op), op.At
	if op.At == oldLeader {
		d.homes[op] = d.deposed
	}
	group := d.scenario.Group(d.front.Name)
	switch {
	case d.ask == askAll && op.At != "":
		return runner.Route{Servers: []string{op.At}}
	case d.ask == askAll && d.bindings[op.Op].function == nil:
		return runner.Route{Servers: group}
	}
	return runner.Route{Servers: group[:1]}
}

// placeOf counts from 1. The harness's own clients come after the scenario's.
func (d *driver) placeOf(client string) int {
	place := slices.IndexFunc(d.scenario.Clients, func(c scenarios.Client) bool { return c.ID == client })
	switch {
	case client == scenarios.OpeningClient:
		return len(d.scenario.Clients) + 2
	case place < 0:
		return len(d.scenario.Clients) + 1
	}
	return place + 1
}

// Opening implements hosting.Client.
func (d *driver) Opening() []scenarios.Request {
	reads := d.model.Reads(d.keys[:1])
	return reads[:min(1, len(reads))]
}

// Target implements hosting.Client. A client that may choose spares itself the servers that cannot answer.
func (d *driver) Target(op *scenarios.Operation, last string, attempt, slot int, open func(from, to string) bool) string {
	if d.ask == askAll {
		return last
	}
	if d.ask == askLeader && attempt > 0 {
		delete(d.homes, op)
	}
	if d.isPinned(op, slot) {
		return d.homes[op]
	}
	open = awake(d.scenario, slot, open)
	serving, _ := d.serving(d.scenario, slot, open)
	choices := d.scenario.Group(d.front.Name)
	for _, isBetter := range []func(string) bool{func(id string) bool { return open(id, id) }, func(id string) bool { return slices.Contains(serving, id) }} {
		if slices.ContainsFunc(choices, isBetter) {
			choices = slices.DeleteFunc(choices, func(id string) bool { return !isBetter(id) })
		}
	}
	place := d.placeOf(op.Client) - 1
	switch {
	case attempt > 0:
		place = slices.Index(choices, last) + 1
	case d.ask == askLeader:
		place = max(0, slices.Index(choices, d.leader))
	}
	return choices[place%len(choices)]
}

func (d *driver) isPinned(op *scenarios.Operation, slot int) bool {
	return d.homes[op] != "" && d.scenario.Running(slot, d.homes[op])
}

// Depose implements hosting.Client.
func (d *driver) Depose(fault scenarios.Fault) scenarios.Fault {
	d.deposed = cmp.Or(d.leader, d.scenario.Servers[0].ID)
	fault.Kind, fault.From, fault.To = scenarios.Partition, []string{d.deposed}, nil
	for _, server := range d.scenario.Servers {
		if server.ID != d.deposed {
			fault.To = append(fault.To, server.ID)
		}
	}
	return fault
}

// Call is only for a simulation, whose replies hold the results themselves.
func (d *driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	return op.Op, &structpb.Struct{}, &structpb.Struct{}
}

// Perform implements hosting.Client.
func (d *driver) Perform(op *scenarios.Operation, target string, wire hosting.Wire) (*scenarios.Answer, error) {
	b := d.bindings[op.Op]
	client, err := d.identify(op.Client)
	switch {
	case err != nil:
		return nil, halt(err)
	case b.function != nil:
		return d.performByScript(op, client, target, wire)
	}
	values := d.values(op.Request, client, op.Number)
	session, _ := d.sessions.Load(op.Client)
	values.Session, _ = session.(protoreflect.Value)
	request, err := b.request.Fill(values)
	if err != nil {
		return nil, halt(err)
	}
	end, isAnswered := wire.Exchange(hosting.Call{Method: b.method, Request: request, Read: func(end hosting.End) hosting.Outcome {
		if b.session != nil && end.Err == nil {
			d.offered[reply{op, end.Server}] = b.session.Whole(end.Reply.ProtoReflect())
		}
		if b.specialFor(end) != nil {
			return hosting.Answered
		}
		return d.classify(op, b.method, end)
	}}, target)
	if !isAnswered {
		return nil, nil
	}
	answer := scenarios.Answer{Result: b.specialFor(end)}
	switch {
	case answer.Result != nil:
	case end.Err != nil:
		answer.Flaw = flawOf(b.method, end.Err)
	default:
		answer = d.answerOf(b.read(op.Request, end.Reply.ProtoReflect()))
	}
	answer.From = end.Server
	return &answer, nil
}

// classify lets a client leave the server that has refused it.
func (d *driver) classify(op *scenarios.Operation, method protoreflect.MethodDescriptor, end hosting.End) hosting.Outcome {
	outcome := d.bindings[op.Op].errors[method].classify(end)
	if outcome == hosting.Refused {
		delete(d.homes, op)
	}
	return outcome
}

// Timeout implements hosting.Client.
func (d *driver) Timeout() time.Duration {
	return d.timeout
}

// Repeatable implements hosting.Client.
func (d *driver) Repeatable(op *scenarios.Operation) bool {
	return d.resends() || d.model.Operation(op.Op).ReadOnly
}

func (d *driver) Answer(_ scenarios.Request, reply proto.Message) scenarios.Answer {
	results, _ := reply.(*structpb.Struct)
	answer := scenarios.Answer{Result: scenarios.Fields{}}
	for name, value := range results.GetFields() {
		answer.Result[name] = value.GetStringValue()
	}
	return answer
}

func (d *driver) Observe(op *scenarios.Operation, answer scenarios.Answer) {
	if len(op.Answers) > 1 {
		return
	}
	d.leader = answer.From
	session, hasSession := d.offered[reply{op, answer.From}]
	if hasSession {
		d.sessions.Store(op.Client, session)
	}
	if !d.hasWaits() || d.model.Operation(op.Op).ReadOnly {
		return
	}
	d.early = append(d.early, op)
	// The rules run the model too, and report its bug.
	_ = models.Guard(func() {
		for before := 0; before != len(d.early); {
			before = len(d.early)
			d.early = slices.DeleteFunc(slices.Clone(d.early), func(op *scenarios.Operation) bool { return d.state.Serve(op.Request, op.First().Result) })
		}
	})
}

func (s *spec) hasWaits() bool {
	return slices.ContainsFunc(s.model.Operations, func(op *models.Operation) bool { return op.Ready != nil })
}
