package declared

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/hosting"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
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
	// sessions holds a protoreflect.Value for each client.
	sessions sync.Map
}

func (s *spec) newDriver(scenario *scenarios.Scenario) runner.Driver {
	return &driver{spec: s, scenario: scenario, homes: map[*scenarios.Operation]string{}, state: s.model.NewState()}
}

func (d *driver) Route(op *scenarios.Operation, _ func(string) bool) runner.Route {
	d.asked, d.homes[op] = append(d.asked, op), op.At
	if op.At == oldLeader {
		d.homes[op] = d.deposed
	}
	group := d.scenario.Group(d.front.Name)
	if d.ask == askAll {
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

func (d *driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	b, values := d.bindings[op.Op], d.values(op.Request, op.Client, d.placeOf(op.Client), op.Number)
	session, _ := d.sessions.Load(op.Client)
	values.Session, _ = session.(protoreflect.Value)
	// It was filled once before, when it was read.
	request, _ = b.request.Fill(values)
	return mapping.Path(b.method), request, dynamicpb.NewMessage(b.method.Output())
}

// Read implements hosting.Client.
func (d *driver) Read(op *scenarios.Operation, end hosting.End) (hosting.Outcome, scenarios.Answer) {
	outcome, answer := d.outcome(op.Request, end)
	session := d.bindings[op.Op].session
	switch {
	case outcome == hosting.Refused:
		delete(d.homes, op)
	case outcome == hosting.Answered && op.First() == nil && session != nil && end.Err == nil:
		d.sessions.Store(op.Client, session.Whole(end.Reply.ProtoReflect()))
	}
	return outcome, answer
}

// Timeout implements hosting.Client.
func (d *driver) Timeout() time.Duration {
	return d.timeout
}

// Repeatable implements hosting.Client.
func (d *driver) Repeatable(op *scenarios.Operation) bool {
	return d.resends() || d.model.Operation(op.Op).ReadOnly
}

func (d *driver) Answer(request scenarios.Request, reply proto.Message) scenarios.Answer {
	return d.results(d.bindings[request.Op], request, reply.ProtoReflect())
}

func (d *driver) Observe(op *scenarios.Operation, answer scenarios.Answer) {
	if len(op.Answers) > 1 {
		return
	}
	d.leader = answer.From
	if !d.hasWaits() || d.model.Operation(op.Op).ReadOnly {
		return
	}
	d.early = append(d.early, op)
	for before := 0; before != len(d.early); {
		before = len(d.early)
		d.early = slices.DeleteFunc(d.early, func(op *scenarios.Operation) bool { return d.state.Serve(op.Request, op.First().Result) })
	}
}

func (s *spec) hasWaits() bool {
	return slices.ContainsFunc(s.model.Operations, func(op *models.Operation) bool { return op.Ready != nil })
}

// Audit reads every key that was used at every server, since each may have a copy of its own.
func (d *driver) Audit(round int) (reads []scenarios.Request) {
	slot := d.scenario.HealingSlot()
	_, due := d.serving(d.scenario, slot, func(from, to string) bool { return d.scenario.Running(slot, from) && d.scenario.Running(slot, to) })
	if round > 0 || !due {
		return nil
	}
	living, _ := d.scenario.Living(slot, d.front.Name)
	for _, request := range d.model.ClosingReads(d.asked) {
		if d.ask != askOne {
			reads = append(reads, request)
			continue
		}
		for _, id := range living {
			reads = append(reads, request.To(id))
		}
	}
	return reads
}
