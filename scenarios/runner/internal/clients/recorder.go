package clients

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Bounds on what a flooding submission can make the harness keep.
const (
	maxMessages         = 200_000
	maxPassages         = 5000
	maxFrozenMessages   = 100
	maxOverheard        = 400_000
	maxOverheardBytes   = 8 << 20
	maxEvents           = 1_000_000
	maxAnswersPerServer = 4
	maxPayloadBytes     = 16 << 10
	maxKeptBytes        = 32 << 20
)

// Recorder writes the history. Stamps are taken under its lock, so their order is the real one.
type Recorder struct {
	Scenario *scenarios.Scenario
	Driver   Driver
	Links    *faults.Links
	Clocks   *links.Clocks
	Now      func() time.Duration
	// Changed gets a token when what is due may have changed.
	Changed chan struct{}

	// mu guards the rest, which other packages reach through Locked.
	mu      sync.Mutex
	History scenarios.History
	// Pending holds the clients' unanswered operations.
	Pending []*scenarios.Operation
	// Awaited is the operation that the clock waits for, if it is one.
	Awaited *scenarios.Operation
	// WatchingFrozen is set while a frozen server's messages count against it.
	WatchingFrozen bool

	openCalls      map[callKey]int
	codes          map[callKey]codes.Code
	overheard      map[[2]string]*scenarios.Operation
	activity       activity
	frozenMessages int
	keptBytes      int
	// slotEnded is closed and replaced when a slot begins.
	slotEnded chan struct{}
	closed    bool
}

// NewRecorder starts the time of a run.
func NewRecorder(s *scenarios.Scenario, driver Driver) *Recorder {
	start := time.Now()
	return &Recorder{
		Scenario:  s,
		Driver:    driver,
		Links:     faults.New(s),
		Clocks:    links.NewClocks(s.Servers),
		Now:       func() time.Duration { return time.Since(start) },
		Changed:   make(chan struct{}, 1),
		openCalls: map[callKey]int{},
		codes:     map[callKey]codes.Code{},
		overheard: map[[2]string]*scenarios.Operation{},
		slotEnded: make(chan struct{}),
	}
}

// Locked runs f unless the history has been handed over.
func (r *Recorder) Locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed {
		f()
	}
}

// Close hands the history over.
func (r *Recorder) Close() *scenarios.History {
	r.Locked(func() { r.closed = true })
	return &r.History
}

// CurrentSlot also returns a channel that is closed when the slot ends.
func (r *Recorder) CurrentSlot() (int, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.Slot(), r.slotEnded
}

// Slot is the present one. It needs the lock.
func (r *Recorder) Slot() int {
	return len(r.History.SlotStarts)
}

// BeginSlot notes the start of the next.
func (r *Recorder) BeginSlot() {
	r.Locked(func() {
		r.History.SlotStarts = append(r.History.SlotStarts, r.Now())
		r.WatchingFrozen = false
		r.activity.restart()
		close(r.slotEnded)
		r.slotEnded = make(chan struct{})
	})
}

// Call notes that a client asks for an operation.
func (r *Recorder) Call(op *scenarios.Operation) {
	r.Locked(func() {
		r.add(op)
		r.activity.noteProgress()
		r.Pending = append(r.Pending, op)
	})
}

func (r *Recorder) add(op *scenarios.Operation) {
	op.Call, op.Slot = r.Now(), r.Slot()
	op.Past = r.Clocks.Past(op.Client, op.Call)
	r.History.Operations = append(r.History.Operations, op)
}

// Answer notes a server's, unless it has given the same before. It needs the lock.
func (r *Recorder) Answer(op *scenarios.Operation, from string, answer scenarios.Answer) {
	answer.From, answer.At, answer.Slot = from, r.Now(), r.Slot()
	earlier := 0
	for _, other := range op.Answers {
		if other.From == from {
			earlier++
			if earlier == maxAnswersPerServer || maps.Equal(other.Result, answer.Result) {
				return
			}
		}
	}
	answer.Past = r.Clocks.Past(from, answer.At)
	op.Answers = append(op.Answers, answer)
	r.activity.noteProgress()
	delete(op.Errors, from)
	r.Pending = slices.DeleteFunc(r.Pending, func(other *scenarios.Operation) bool { return other == op })
	r.Driver.Observe(op, answer)
	r.Signal()
}

// AnswerClient returns the kind of the fault that the answer sets off. The two happen under one
// lock, so that the client's next operation cannot come between them.
func (r *Recorder) AnswerClient(op *scenarios.Operation, from string, answer scenarios.Answer) scenarios.FaultKind {
	r.Answer(op, from, answer)
	fired := r.Links.Answered(from)
	if fired == nil {
		return ""
	}
	r.addIncident(*faults.IncidentOf(fired))
	return fired.Kind
}

// Trace follows a message through the chains of causes.
func (r *Recorder) Trace(link scenarios.Link) (delivered func()) {
	return r.Clocks.Send(link, r.Now())
}

// Signal wakes the clock.
func (r *Recorder) Signal() {
	select {
	case r.Changed <- struct{}{}:
	default:
	}
}

// Observe is the proxy's Observer.
func (r *Recorder) Observe(m links.Message) (delivered func()) {
	state := r.Links.State(m.From, m.To)
	if state == faults.Down {
		// Those who keep calling the dead must not keep the links busy. It counts only if a new slot lets it through after all.
		return func() { r.Record(m, state)() }
	}
	return r.Record(m, state)
}

// Record notes a message that meets a link in some state.
func (r *Recorder) Record(m links.Message, state faults.State) (delivered func()) {
	index := -1
	mark := fingerprintOf(m)
	r.Locked(func() {
		isNews := r.activity.noteMessage(mark)
		if !isNews && r.Scenario.IsSwept() {
			r.Links.Discount(m.From, m.To)
		}
		r.overhear(m)
		frozen := r.WatchingFrozen && !r.Scenario.Active(r.Slot(), m.From) && r.frozenMessages < maxFrozenMessages
		if frozen {
			r.frozenMessages++
		} else if len(r.History.Messages) >= maxMessages {
			return
		}
		index = len(r.History.Messages)
		message := scenarios.Message{
			Number: m.Number, From: m.From, To: m.To, Method: textfile.Shorten(m.Method, 200), Response: m.Response, Size: len(m.Payload),
			Slot: r.Slot(), Sent: r.Now(), WhileFrozen: frozen, Held: state == faults.Held,
		}
		if message.Size <= maxPayloadBytes && r.keptBytes < maxKeptBytes {
			message.Payload, r.keptBytes = m.Payload, r.keptBytes+message.Size
		}
		r.History.Messages = append(r.History.Messages, message)
	})
	return func() {
		r.Locked(func() {
			mark.delivered = true
			r.activity.noteMessage(mark)
			if index >= 0 {
				message := &r.History.Messages[index]
				message.Delivered, message.Held = r.Now(), message.Held || message.Slot != r.Slot()
			}
		})
	}
}

// CountHook notes a call by one of the course's hooks.
func (r *Recorder) CountHook(name string) {
	r.Locked(func() {
		if r.History.Hooks == nil {
			r.History.Hooks = map[string]int{}
		}
		r.History.Hooks[name]++
	})
}

// Incident notes a fault as it takes effect.
func (r *Recorder) Incident(fault scenarios.Fault) {
	r.Locked(func() { r.addIncident(*faults.IncidentOf(&fault)) })
}

func (r *Recorder) addIncident(incident scenarios.Incident) {
	incident.At = r.Now()
	r.History.Incidents = append(r.History.Incidents, incident)
}

// Carry is the links' state for a message, which may set off a fault.
func (r *Recorder) Carry(link scenarios.Link, m faults.Message) (faults.State, scenarios.FaultKind) {
	state, fired := r.Links.Carry(link.From, link.To, m)
	if state == faults.Open && r.Scenario.Server(link.From) != nil && r.Scenario.Server(link.To) != nil {
		r.Locked(func() {
			if len(r.History.Passages) < maxPassages {
				r.History.Passages = append(r.History.Passages, scenarios.Passage{Link: link, Name: m.Names[0], Slot: r.Slot()})
			}
		})
	}
	if fired == nil {
		return state, ""
	}
	r.Locked(func() { r.addIncident(*fired) })
	r.Signal()
	return state, fired.Kind
}

// Lose gives up the operations that were sent only to a server that has crashed.
func (r *Recorder) Lose(up func(id string) bool) {
	r.Pending = slices.DeleteFunc(r.Pending, func(op *scenarios.Operation) bool {
		op.Lost = op.Server != "" && !up(op.Server)
		return op.Lost
	})
}

// Witness notes a server's event.
func (r *Recorder) Witness(server string, e scenarios.Event) {
	r.Locked(func() {
		watcher, watches := r.Driver.(Watcher)
		if !watches || len(r.History.Events) > maxEvents {
			return
		}
		e.Server, e.At, e.Slot = server, r.Now(), r.Slot()
		e.Past = r.Clocks.Past(server, e.At)
		if len(r.History.Events) == maxEvents {
			e.Flaw = fmt.Sprintf("the servers have reported more than %d events", maxEvents)
		}
		r.History.Events = append(r.History.Events, e)
		r.activity.noteProgress()
		watcher.Witness(e)
		r.Signal()
	})
}

// overhear makes one operation of all the copies of a request that a server sends to another tier.
func (r *Recorder) overhear(m links.Message) {
	caller, payload := m.From, m.Payload
	if m.Response {
		caller, payload = m.To, m.Request
	}
	from, to := r.Scenario.Server(m.From), r.Scenario.Server(m.To)
	eavesdropper, listens := r.Driver.(Eavesdropper)
	if !listens || from == nil || to == nil || from.Role == to.Role {
		return
	}
	message, reply := eavesdropper.Overheard(m.Method)
	if message == nil || len(payload) > maxOverheardBytes || proto.Unmarshal(payload, message) != nil {
		return
	}
	request := eavesdropper.Overhear(message)
	op := r.OverheardCall(caller, request)
	switch {
	case op == nil || !m.Response:
	case proto.Unmarshal(m.Payload, reply) != nil:
		r.Answer(op, m.From, scenarios.Answer{Flaw: "it is not a " + string(proto.MessageName(reply).Name())})
	default:
		r.Answer(op, m.From, r.Driver.Answer(request, reply))
	}
}

// OverheardCall returns nil for a new one beyond the limit.
func (r *Recorder) OverheardCall(caller string, request scenarios.Request) *scenarios.Operation {
	key := [2]string{caller, request.Text}
	if r.overheard[key] == nil && len(r.overheard) < maxOverheard {
		r.overheard[key] = &scenarios.Operation{Origin: scenarios.FromServer, Client: caller, Request: request}
		r.add(r.overheard[key])
	}
	return r.overheard[key]
}
