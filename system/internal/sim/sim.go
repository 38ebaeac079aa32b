// Package sim runs protocol cores on a simulated network. One seed decides every delay, and with
// them the order of all events, so the same seed gives the same run.
package sim

import (
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// Protocol is what the simulator must know of an assignment, in place of its gRPC services.
type Protocol struct {
	NewCore func(s *scenarios.Scenario, id string, seed uint64) machine.Core
	// Restarts says that a server may come back after a crash.
	Restarts bool
	// Translate, if set, gives a client's request as a core takes it.
	Translate func(method string, request proto.Message) proto.Message
}

type kind int

const (
	channelMessage kind = iota
	request
	reply
	timer
	// refusal tells a core that the peer it is from is down.
	refusal
)

type event struct {
	kind     kind
	at       time.Duration
	from, to string
	message  proto.Message
	// op is the operation that a request or a reply belongs to.
	op    *scenarios.Operation
	timer machine.TimerID
	// request is what a reply answers.
	request *event
}

// Cluster is a scenarios.Simulation.
type Cluster struct {
	protocol Protocol
	scenario *scenarios.Scenario
	wiring   scenarios.Wiring
	random   *rand.Rand
	trace    io.Writer

	now  time.Duration
	slot int
	// cores lacks the servers that do not run.
	cores map[string]machine.Core
	disks map[string]map[string]proto.Message
	// links is by the places of the two ends in ends.
	links [][]link
	ends  []string
	// flying is in falling order of time; held is in the order of arrival.
	flying, held []*event
	// calls holds each request that is being served, by its CallID.
	calls []*event
	out   machine.Outbox
}

// New starts no core before its first slot. If trace is not nil, every event is written to it.
func New(protocol Protocol, s *scenarios.Scenario, seed uint64, wiring scenarios.Wiring, trace io.Writer) *Cluster {
	return &Cluster{
		protocol: protocol, scenario: s, wiring: wiring, random: rand.New(rand.NewPCG(seed, 2)), trace: trace,
		cores: map[string]machine.Core{}, disks: map[string]map[string]proto.Message{},
	}
}

// Now implements scenarios.Simulation.
func (c *Cluster) Now() time.Duration {
	c.now++
	return c.now
}

// Status implements scenarios.Simulation.
func (c *Cluster) Status(server string) string {
	if c.cores[server] == nil {
		return "crashed"
	}
	return c.cores[server].Status()
}

// BeginSlot implements scenarios.Simulation.
func (c *Cluster) BeginSlot(slot int) {
	c.slot = slot
	for _, server := range c.scenario.Servers {
		if c.cores[server.ID] == nil && !slices.Contains(c.scenario.Schedule.At(slot).Crashed, server.ID) {
			c.start(server.ID)
		}
		if core := c.cores[server.ID]; core != nil {
			core.BeginSlot(slot, c.scenario.Suspects(slot, server.ID), &c.out)
			c.dispatch(server.ID)
		}
	}
}

// Ask implements scenarios.Simulation.
func (c *Cluster) Ask(op *scenarios.Operation, server, method string, message proto.Message) {
	if c.protocol.Translate != nil {
		message = c.protocol.Translate(method, message)
	}
	c.launch(&event{kind: request, from: op.Client, to: server, message: message, op: op})
}

// Rewire sends what was held on its way again, ahead of what is flying on the same channel.
func (c *Cluster) Rewire() {
	slices.Reverse(c.flying)
	all := slices.Concat(c.held, c.flying)
	c.held, c.flying = c.held[:0], c.flying[:0]
	for _, e := range all {
		switch {
		case e.kind == timer || e.kind == refusal:
			c.schedule(e)
		case c.wiring.Open(e.from, e.to):
			c.launch(e)
		default:
			c.hold(e)
		}
	}
}

func (c *Cluster) launch(e *event) {
	l := c.link(e.from, e.to)
	if l.slowness == 0 {
		l.slowness = 100 * time.Microsecond << (c.random.IntN(4) * c.random.IntN(3))
	}
	e.at = c.now + c.wiring.Delay(e.from, e.to) + time.Duration(c.random.ExpFloat64()*float64(l.slowness))
	if e.kind == channelMessage {
		e.at = max(e.at, l.lastAt+1)
		l.lastAt = e.at
	}
	c.schedule(e)
}

func (c *Cluster) schedule(e *event) {
	place := sort.Search(len(c.flying), func(i int) bool { return c.flying[i].at <= e.at })
	c.flying = slices.Insert(c.flying, place, e)
}

// Step implements scenarios.Simulation.
func (c *Cluster) Step() bool {
	for len(c.flying) > 0 {
		e := c.flying[len(c.flying)-1]
		c.flying = c.flying[:len(c.flying)-1]
		if c.passes(e) {
			c.now = max(c.now, e.at)
			c.deliver(e)
			return true
		}
		c.hold(e)
	}
	return false
}

func (c *Cluster) passes(e *event) bool {
	if e.kind == timer || e.kind == refusal {
		return c.scenario.Active(c.slot, e.to)
	}
	return c.wiring.Carry(e.from, e.to, e.message)
}

func (c *Cluster) deliver(e *event) {
	if c.trace != nil {
		c.record(e)
	}
	core := c.cores[e.to]
	if e.kind == reply {
		c.wiring.Answered(e.op, e.from, e.message)
	}
	switch {
	case core == nil:
		return
	case e.kind == timer:
		core.Wake(e.timer, &c.out)
	case e.kind == refusal:
		if watcher, watches := core.(machine.PeerWatcher); watches {
			watcher.PeerDown(e.from, &c.out)
		}
	case e.kind == request:
		c.calls = append(c.calls, e)
		core.Serve(machine.CallID(len(c.calls)-1), e.message, &c.out)
	default:
		c.remember(e)
		core.Receive(e.from, e.message, &c.out)
	}
	c.dispatch(e.to)
}

// record writes the wire form, since protobuf's text form changes from build to build.
func (c *Cluster) record(e *event) {
	if e.message == nil {
		_, _ = fmt.Fprintf(c.trace, "%d slot %d: %s at %s\n", c.now, c.slot, cmp.Or(e.from, "timer"), e.to)
		return
	}
	wire, _ := proto.MarshalOptions{Deterministic: true}.Marshal(e.message)
	_, _ = fmt.Fprintf(c.trace, "%d slot %d: %s -> %s %s %x\n", c.now, c.slot, e.from, e.to, proto.MessageName(e.message).Name(), wire)
}

func (c *Cluster) dispatch(id string) {
	for _, record := range c.out.Records {
		c.disks[id][record.Key] = record.Value
	}
	for _, reported := range c.out.Events {
		c.wiring.Witness(id, reported)
	}
	for _, envelope := range c.out.Messages {
		c.launch(&event{from: id, to: envelope.To, message: envelope.Message})
	}
	var op *scenarios.Operation
	for i, envelope := range c.out.Calls {
		if i == 0 || envelope.Message != c.out.Calls[i-1].Message {
			op = c.wiring.Called(id, envelope.Message)
		}
		c.launch(&event{kind: request, from: id, to: envelope.To, message: envelope.Message, op: op})
	}
	for _, r := range c.out.Replies {
		c.launch(&event{kind: reply, from: id, to: c.calls[r.Call].from, message: r.Message, op: c.calls[r.Call].op, request: c.calls[r.Call]})
		c.calls[r.Call] = nil
	}
	for _, t := range c.out.Timers {
		c.schedule(&event{kind: timer, at: c.now + t.After, to: id, timer: t.ID})
	}
	c.out.Reset()
}
