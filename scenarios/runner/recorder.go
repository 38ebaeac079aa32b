package runner

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Bounds on what a flooding submission can make the harness keep.
const (
	maxMessages         = 200_000
	maxFrozenMessages   = 100
	maxOverheard        = 400_000
	maxOverheardBytes   = 8 << 20
	maxEvents           = 1_000_000
	maxAnswersPerServer = 4
	maxPayloadBytes     = 16 << 10
	maxKeptBytes        = 32 << 20
)

// recorder writes the history. Stamps are taken under its lock, so their order is the real one.
type recorder struct {
	scenario *scenarios.Scenario
	driver   Driver
	links    *faults.Links
	clocks   *links.Clocks
	now      func() time.Duration
	// answered gets a token when what is due may have changed.
	answered chan struct{}

	mu      sync.Mutex
	history scenarios.History
	// pending holds the clients' unanswered operations.
	pending []*scenarios.Operation
	// awaited is the operation that the clock waits for, if it is one.
	awaited        *scenarios.Operation
	openCalls      map[callKey]int
	overheard      map[[2]string]*scenarios.Operation
	activity       activity
	watchingFrozen bool
	frozenMessages int
	keptBytes      int
	// slotEnded is closed and replaced when a slot begins.
	slotEnded chan struct{}
	closed    bool
}

func newRecorder(s *scenarios.Scenario, driver Driver) *recorder {
	start := time.Now()
	return &recorder{
		scenario: s, driver: driver, links: faults.New(s), now: func() time.Duration { return time.Since(start) }, answered: make(chan struct{}, 1),
		openCalls: map[callKey]int{}, overheard: map[[2]string]*scenarios.Operation{}, slotEnded: make(chan struct{}), clocks: links.NewClocks(s.Servers),
	}
}

// locked runs f unless the history has been handed over.
func (r *recorder) locked(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.closed {
		f()
	}
}

func (r *recorder) close() *scenarios.History {
	r.locked(func() { r.closed = true })
	return &r.history
}

// currentSlot also returns a channel that is closed when the slot ends.
func (r *recorder) currentSlot() (int, <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.slot(), r.slotEnded
}

func (r *recorder) slot() int {
	return len(r.history.SlotStarts)
}

func (r *recorder) beginSlot() {
	r.locked(func() {
		r.history.SlotStarts = append(r.history.SlotStarts, r.now())
		r.watchingFrozen = false
		r.activity.restart()
		close(r.slotEnded)
		r.slotEnded = make(chan struct{})
	})
}

func (r *recorder) call(op *scenarios.Operation) {
	r.locked(func() {
		r.add(op)
		r.activity.noteProgress()
		r.pending = append(r.pending, op)
	})
}

func (r *recorder) add(op *scenarios.Operation) {
	op.Call, op.Slot = r.now(), r.slot()
	op.Past = r.clocks.Past(op.Client, op.Call)
	r.history.Operations = append(r.history.Operations, op)
}

func (r *recorder) answer(op *scenarios.Operation, from string, answer scenarios.Answer) {
	answer.From, answer.At, answer.Slot = from, r.now(), r.slot()
	earlier := 0
	for _, other := range op.Answers {
		if other.From == from {
			earlier++
			if earlier == maxAnswersPerServer || maps.Equal(other.Result, answer.Result) {
				return
			}
		}
	}
	answer.Past = r.clocks.Past(from, answer.At)
	op.Answers = append(op.Answers, answer)
	r.activity.noteProgress()
	delete(op.Errors, from)
	r.pending = slices.DeleteFunc(r.pending, func(other *scenarios.Operation) bool { return other == op })
	r.driver.Observe(op, answer)
	r.signal()
}

// answerClient returns the kind of the fault that the answer sets off. The two happen under one
// lock, so that the client's next operation cannot come between them.
func (r *recorder) answerClient(op *scenarios.Operation, from string, answer scenarios.Answer) scenarios.FaultKind {
	r.answer(op, from, answer)
	fired := r.links.Answered(from)
	if fired == nil {
		return ""
	}
	r.addIncident(*fired)
	return fired.Kind
}

func (r *recorder) trace(link scenarios.Link) (delivered func()) {
	return r.clocks.Send(link, r.now())
}

func (r *recorder) signal() {
	select {
	case r.answered <- struct{}{}:
	default:
	}
}

func (r *recorder) refusal(op *scenarios.Operation, from, reason string) {
	if op.Errors == nil {
		op.Errors = scenarios.Fields{}
	}
	op.Errors[from] = reason
}

// observe is the proxy's Observer.
func (r *recorder) observe(m links.Message) (delivered func()) {
	state := r.links.State(m.From, m.To)
	if state == faults.Down {
		// Those who keep calling the dead must not keep the links busy. It counts only if a new slot lets it through after all.
		return func() { r.record(m, state)() }
	}
	return r.record(m, state)
}

func (r *recorder) record(m links.Message, state faults.State) (delivered func()) {
	index := -1
	mark := fingerprintOf(m)
	r.locked(func() {
		isNews := r.activity.noteMessage(mark)
		if !isNews && r.scenario.IsSwept() {
			r.links.Discount(m.From, m.To)
		}
		r.overhear(m)
		frozen := r.watchingFrozen && !r.scenario.Active(r.slot(), m.From) && r.frozenMessages < maxFrozenMessages
		if frozen {
			r.frozenMessages++
		} else if len(r.history.Messages) >= maxMessages {
			return
		}
		index = len(r.history.Messages)
		message := scenarios.Message{
			From: m.From, To: m.To, Method: textfile.Shorten(m.Method, 200), Response: m.Response, Size: len(m.Payload),
			Slot: r.slot(), Sent: r.now(), WhileFrozen: frozen, Held: state == faults.Held,
		}
		if message.Size <= maxPayloadBytes && r.keptBytes < maxKeptBytes {
			message.Payload, r.keptBytes = m.Payload, r.keptBytes+message.Size
		}
		r.history.Messages = append(r.history.Messages, message)
	})
	return func() {
		r.locked(func() {
			mark.delivered = true
			r.activity.noteMessage(mark)
			if index >= 0 {
				message := &r.history.Messages[index]
				message.Delivered, message.Held = r.now(), message.Held || message.Slot != r.slot()
			}
		})
	}
}

func (r *recorder) incident(fault scenarios.Fault) {
	r.locked(func() { r.addIncident(fault) })
}

func (r *recorder) addIncident(fault scenarios.Fault) {
	r.history.Incidents = append(r.history.Incidents, scenarios.Incident{Kind: fault.Kind, From: fault.From, To: fault.To, At: r.now(), Until: fault.Slots.Last})
}

// carry is the links' state for a message, which may set off a freeze or a crash.
func (r *recorder) carry(from, to string) (faults.State, scenarios.FaultKind) {
	state, fired := r.links.Carry(from, to)
	if fired == nil {
		return state, ""
	}
	r.incident(*fired)
	r.signal()
	return state, fired.Kind
}

// lose gives up the operations that were sent only to a server that has crashed.
func (r *recorder) lose(up func(id string) bool) {
	r.pending = slices.DeleteFunc(r.pending, func(op *scenarios.Operation) bool {
		op.Lost = op.Server != "" && !up(op.Server)
		return op.Lost
	})
}

func (r *recorder) witness(server string, e scenarios.Event) {
	r.locked(func() {
		watcher, watches := r.driver.(Watcher)
		if !watches || len(r.history.Events) > maxEvents {
			return
		}
		e.Server, e.At, e.Slot = server, r.now(), r.slot()
		e.Past = r.clocks.Past(server, e.At)
		if len(r.history.Events) == maxEvents {
			e.Flaw = fmt.Sprintf("the servers have reported more than %d events", maxEvents)
		}
		r.history.Events = append(r.history.Events, e)
		r.activity.noteProgress()
		watcher.Witness(e)
		r.signal()
	})
}

// overhear makes one operation of all the copies of a request that a server sends to another tier.
func (r *recorder) overhear(m links.Message) {
	caller, payload := m.From, m.Payload
	if m.Response {
		caller, payload = m.To, m.Request
	}
	from, to := r.scenario.Server(m.From), r.scenario.Server(m.To)
	eavesdropper, listens := r.driver.(Eavesdropper)
	if !listens || from == nil || to == nil || from.Role == to.Role {
		return
	}
	message, reply := eavesdropper.Overheard(m.Method)
	if message == nil || len(payload) > maxOverheardBytes || proto.Unmarshal(payload, message) != nil {
		return
	}
	request := eavesdropper.Overhear(message)
	op := r.overheardCall(caller, request)
	switch {
	case op == nil || !m.Response:
	case proto.Unmarshal(m.Payload, reply) != nil:
		r.answer(op, m.From, scenarios.Answer{Flaw: "it is not a " + string(proto.MessageName(reply).Name())})
	default:
		r.answer(op, m.From, r.driver.Answer(request, reply))
	}
}

// overheardCall returns nil for a new one beyond the limit.
func (r *recorder) overheardCall(caller string, request scenarios.Request) *scenarios.Operation {
	key := [2]string{caller, request.Text}
	if r.overheard[key] == nil && len(r.overheard) < maxOverheard {
		r.overheard[key] = &scenarios.Operation{Origin: scenarios.FromServer, Client: caller, Request: request}
		r.add(r.overheard[key])
	}
	return r.overheard[key]
}
