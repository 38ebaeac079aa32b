// Package machine defines what a protocol core is: a state machine with no goroutine, clock, socket
// or global randomness. The gRPC shell and the simulator drive the same cores through it.
package machine

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
)

// Core is one server's protocol. Its driver calls one method at a time and then carries out what
// the outbox holds. Messages are shared between cores, so nobody changes one after sending it.
type Core interface {
	// BeginSlot is the only event that reaches a frozen core: on waking it must know that its
	// lease is over before it sees the messages that waited. The driver holds back its outbox.
	BeginSlot(slot int, suspected []string, out *Outbox)
	// Receive takes a peer's message, or the reply to one of the core's own calls.
	Receive(from string, message proto.Message, out *Outbox)
	// Serve takes a client's request, to be answered now or later with Outbox.Reply.
	Serve(call CallID, request proto.Message, out *Outbox)
	// Wake says that a timer set with Outbox.After has run out.
	Wake(timer TimerID, out *Outbox)
	// Status describes the core's state for a human.
	Status() string
}

// Durable is a Core that survives its process.
type Durable interface {
	// Restore takes what Outbox.Store was last given for each key, in their order, before any event.
	Restore(key string, value proto.Message)
}

// PeerWatcher is a Core that wants to know when a peer refuses its connections.
type PeerWatcher interface {
	// PeerDown may come many times, and late.
	PeerDown(peer string, out *Outbox)
}

// Record is a piece of durable state.
type Record struct {
	Key   string
	Value proto.Message
}

// CallID names a client's open call.
type CallID uint64

// TimerID is chosen by the core, to tell its timers apart.
type TimerID uint64

// Envelope is a message and the server that it is for.
type Envelope struct {
	To      string
	Message proto.Message
}

// Reply ends a client's call.
type Reply struct {
	Call    CallID
	Message proto.Message
}

// Timer asks for one Wake.
type Timer struct {
	ID    TimerID
	After time.Duration
}

// Note is a log line that is formatted only if somebody reads it.
type Note struct {
	Format string
	Args   []any
}

// Outbox collects what one event causes.
type Outbox struct {
	Messages []Envelope
	Calls    []Envelope
	Replies  []Reply
	Timers   []Timer
	Notes    []Note
	Records  []Record
	Events   []proto.Message
}

// Send delivers a message to a peer exactly once, after those sent to it earlier. A peer that is
// restarted may get some of them again, and what a crashed core has sent may be lost.
func (o *Outbox) Send(to string, message proto.Message) {
	o.Messages = append(o.Messages, Envelope{to, message})
}

// Call sends a request to another tier's client-facing service, again and again until it is
// answered. The answer comes to Core.Receive.
func (o *Outbox) Call(to string, request proto.Message) {
	o.Calls = append(o.Calls, Envelope{to, request})
}

// Reply answers a client.
func (o *Outbox) Reply(call CallID, message proto.Message) {
	o.Replies = append(o.Replies, Reply{call, message})
}

// After sets a timer. Timers cannot be cancelled: a core ignores those it no longer wants.
func (o *Outbox) After(delay time.Duration, id TimerID) {
	o.Timers = append(o.Timers, Timer{id, delay})
}

// Store writes a record, which is on disk before anything else leaves this outbox.
func (o *Outbox) Store(key string, value proto.Message) {
	o.Records = append(o.Records, Record{key, value})
}

// Report tells those who watch the server.
func (o *Outbox) Report(event proto.Message) {
	o.Events = append(o.Events, event)
}

// Notef logs a line.
func (o *Outbox) Notef(format string, args ...any) {
	o.Notes = append(o.Notes, Note{format, args})
}

// Reset empties the outbox and keeps its memory.
func (o *Outbox) Reset() {
	o.Messages, o.Calls, o.Replies = o.Messages[:0], o.Calls[:0], o.Replies[:0]
	o.Timers, o.Notes, o.Records, o.Events = o.Timers[:0], o.Notes[:0], o.Records[:0], o.Events[:0]
}

// Group is a tier of servers as one of its members sees it.
type Group struct {
	Self string
	// Members includes Self, and is in the order in which servers are preferred as leader.
	Members []string
}

// Majority is the size of a quorum. It never depends on who is suspected.
func (g Group) Majority() int {
	return len(g.Members)/2 + 1
}

// Leader is the first member that is not suspected. Nobody suspects itself, so there is one.
func (g Group) Leader(suspected []string) string {
	for _, member := range g.Members {
		if member == g.Self || !slices.Contains(suspected, member) {
			return member
		}
	}
	return g.Self
}

// SendToPeers sends a message to every member but Self.
func (g Group) SendToPeers(message proto.Message, out *Outbox) {
	for _, member := range g.Members {
		if member != g.Self {
			out.Send(member, message)
		}
	}
}
