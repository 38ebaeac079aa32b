package clock

import (
	"context"
	"math/rand/v2"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// simulatedPatience is the number of events within which a due answer must come.
const simulatedPatience = 200_000

// yieldDelay is longer than a round of simulated messages, so a link that yields comes after those.
const yieldDelay = 5 * time.Millisecond

// simulated is a world, and the wiring of its simulation.
type simulated struct {
	scenarios.Simulation
	recorder *clients.Recorder
	links    *faults.Links
	random   *rand.Rand
}

// Simulate is a run without processes: the same clock, faults and dues, and the same history from
// the same seed. Only the links freeze a core, so the scenario must enforce its freezes.
func Simulate(s *scenarios.Scenario, simulator scenarios.Simulator, seed uint64, driver clients.Driver) evidence.Run {
	w := &simulated{recorder: clients.NewRecorder(s, driver), random: rand.New(rand.NewPCG(seed, 1))}
	w.links = w.recorder.Links
	w.Simulation = simulator(s, seed, w)
	w.recorder.Now = w.Now
	ctx := context.Background()
	err := Skipping(w, w.recorder, Pace{}).Play(ctx)
	history := w.recorder.Close()
	history.Fired = w.links.Fired()
	history.Counted = w.links.Counted()
	return evidence.Run{History: history, Halt: evidence.HaltOf(ctx, err)}
}

func (w *simulated) BeginSlot(_ context.Context, slot int, crashed []string) error {
	for _, id := range crashed {
		w.Kill(id)
	}
	w.recorder.BeginSlot()
	w.links.BeginSlot(slot)
	w.Simulation.BeginSlot(slot)
	return nil
}

// TellLate does nothing: a simulation tells all its servers at once.
func (w *simulated) TellLate(context.Context, int) error { return nil }

func (w *simulated) Rewire() { w.Simulation.Rewire() }

// BeginFault does nothing: the cores stand on channels that hide a broken connection.
func (w *simulated) BeginFault(context.Context, scenarios.Fault) error { return nil }

func (w *simulated) Send(_ context.Context, op *scenarios.Operation, target string) {
	method, request, _ := w.recorder.Driver.Call(op)
	w.Ask(op, target, method, request)
}

func (w *simulated) Await(_ context.Context, _ time.Duration, paid func() bool) error {
	for i := 0; i < simulatedPatience && w.Step(); i++ {
		select {
		case <-w.recorder.Changed:
			if paid() {
				return nil
			}
		default:
		}
	}
	if paid() {
		return nil
	}
	return process.ErrOutOfPatience
}

// Settle often stops early, which leaves messages in flight across the next change.
func (w *simulated) Settle(context.Context, bool) error {
	steps := 500
	if w.random.IntN(2) == 0 {
		steps = w.random.IntN(16)
	}
	for steps > 0 && w.Step() {
		steps--
	}
	return nil
}

func (w *simulated) LetPass(ctx context.Context, _ time.Duration) error {
	return w.Settle(ctx, true)
}

func (w *simulated) AwaitCount(context.Context) error { return nil }

func (w *simulated) AskStatus(context.Context) error {
	h := &w.recorder.History
	for _, server := range w.recorder.Scenario.Servers {
		h.Processes = append(h.Processes, scenarios.Process{ID: server.ID, Status: w.Status(server.ID)})
	}
	return nil
}

func (w *simulated) Open(from, to string) bool {
	return w.links.Passage(from, to) == faults.Open
}

func (w *simulated) Lingers(from, to string) bool {
	return w.links.Lingers(from, to)
}

func (w *simulated) Carry(from, to string, message proto.Message) bool {
	name := "message"
	if message != nil {
		name = string(proto.MessageName(message).Name())
	}
	state, fired := w.recorder.Carry(scenarios.Link{From: from, To: to}, faults.Message{Names: []string{name}})
	if state == faults.Open {
		w.recorder.Clocks.Deliver(scenarios.Link{From: from, To: to}, w.Now())
	}
	if fired == scenarios.Crash {
		w.Kill(from)
	}
	return state == faults.Open
}

func (w *simulated) Down(from, to string) bool {
	return w.links.State(from, to) == faults.Down
}

func (w *simulated) Witness(server string, event proto.Message) {
	watcher, watches := w.recorder.Driver.(clients.Watcher)
	if watches && event == nil {
		w.recorder.Witness(server, scenarios.Event{Kind: scenarios.Started})
	} else if watches {
		w.recorder.Witness(server, watcher.Event(event))
	}
}

func (w *simulated) Delay(from, to string) time.Duration {
	return w.links.Delay(from, to) + time.Duration(w.links.Rank(from, to))*yieldDelay
}

func (w *simulated) Called(server string, request proto.Message) *scenarios.Operation {
	eavesdropper, _ := w.recorder.Driver.(clients.Eavesdropper)
	return w.recorder.OverheardCall(server, eavesdropper.Overhear(request))
}

func (w *simulated) Answered(op *scenarios.Operation, server string, reply proto.Message) {
	answer := w.recorder.Driver.Answer(op.Request, reply)
	if op.Origin == scenarios.FromServer {
		w.recorder.Answer(op, server, answer)
		return
	}
	fired := w.recorder.AnswerClient(op, server, answer)
	if fired == scenarios.Crash {
		w.Kill(server)
	}
}

func (w *simulated) UsualPause() time.Duration {
	return 0
}
