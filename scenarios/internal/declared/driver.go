package declared

import (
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

// driver plays the clients. It is a hosting.Host and a hosting.Client.
type driver struct {
	*spec
	scenario *scenarios.Scenario

	asked []*scenarios.Operation
	// tried holds the last server of each operation, and moved those that have left the one that they name.
	tried map[*scenarios.Operation]string
	moved map[*scenarios.Operation]bool
	// leader is the last server that has answered.
	leader string
	// state is what the answers so far add up to, but for those that are early: they came before the ones that explain them.
	state *models.State
	early []*scenarios.Operation
	// sessions holds a protoreflect.Value for each client.
	sessions sync.Map
}

func (s *spec) newDriver(scenario *scenarios.Scenario) runner.Driver {
	return &driver{spec: s, scenario: scenario, tried: map[*scenarios.Operation]string{}, moved: map[*scenarios.Operation]bool{}, state: s.model.NewState()}
}

func (d *driver) Route(op *scenarios.Operation, _ func(string) bool) runner.Route {
	d.asked = append(d.asked, op)
	group := d.scenario.Group(d.front.Name)
	if d.ask == askAll {
		return runner.Route{Servers: group}
	}
	return runner.Route{Servers: group[:1]}
}

// placeOf counts from 1. The closing reads come after the scenario's clients.
func (d *driver) placeOf(client string) int {
	place := slices.IndexFunc(d.scenario.Clients, func(c scenarios.Client) bool { return c.ID == client })
	if place < 0 {
		return len(d.scenario.Clients) + 1
	}
	return place + 1
}

// Target implements hosting.Client. A client that may choose spares itself the servers that cannot answer.
func (d *driver) Target(op *scenarios.Operation, routed string, attempt, slot int, open func(from, to string) bool) string {
	if d.ask == askAll {
		return routed
	}
	if d.ask == askLeader && attempt > 0 {
		d.moved[op] = true
	}
	if d.isPinned(op, slot) {
		d.tried[op] = op.At
		return op.At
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
		place = slices.Index(choices, d.tried[op]) + 1
	case d.ask == askLeader:
		place = max(0, slices.Index(choices, d.leader))
	}
	d.tried[op] = choices[place%len(choices)]
	return d.tried[op]
}

func (d *driver) isPinned(op *scenarios.Operation, slot int) bool {
	return op.At != "" && !d.moved[op] && d.scenario.Running(slot, op.At)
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
		d.moved[op] = true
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
