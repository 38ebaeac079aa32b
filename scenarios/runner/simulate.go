package runner

import (
	"context"
	"math/rand/v2"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// simulatedPatience is the number of events within which a due answer must come.
const simulatedPatience = 200_000

// simulated is a world, and the wiring of its simulation.
type simulated struct {
	scenarios.Simulation
	recorder *recorder
	links    *faults.Links
	random   *rand.Rand
}

// Simulate is Run without processes: the same clock, faults and dues, and the same history from
// the same seed. Only the links freeze a core, so the scenario must enforce its freezes.
func Simulate(s *scenarios.Scenario, simulator scenarios.Simulator, seed uint64, driver Driver) (*scenarios.History, *scenarios.Finding) {
	w := &simulated{recorder: newRecorder(s, driver), random: rand.New(rand.NewPCG(seed, 1))}
	w.links = w.recorder.links
	w.Simulation = simulator(s, seed, w)
	w.recorder.now = w.Now
	ctx := context.Background()
	err := play(ctx, w, w.recorder, Options{Patience: DefaultPatience})
	history := w.recorder.close()
	history.Fired = w.links.Fired()
	return history, explainHalt(ctx, err)
}

func (w *simulated) beginSlot(_ context.Context, slot int, crashed []string) error {
	for _, id := range crashed {
		w.Kill(id)
	}
	w.recorder.beginSlot()
	w.links.BeginSlot(slot)
	w.BeginSlot(slot)
	return nil
}

func (w *simulated) rewire() { w.Rewire() }

// beginFault does nothing: the cores stand on channels that hide a broken connection.
func (w *simulated) beginFault(context.Context, scenarios.Fault) error { return nil }

func (w *simulated) send(_ context.Context, op *scenarios.Operation, target string) {
	method, request, _ := w.recorder.driver.Call(op)
	w.Ask(op, target, method, request)
}

func (w *simulated) await(_ context.Context, _ time.Duration, paid func() bool) error {
	for i := 0; i < simulatedPatience && w.Step(); i++ {
		select {
		case <-w.recorder.answered:
			if paid() {
				return nil
			}
		default:
		}
	}
	if paid() {
		return nil
	}
	return errOutOfPatience
}

// settle often stops early, which leaves messages in flight across the next change.
func (w *simulated) settle(context.Context, bool) error {
	steps := 500
	if w.random.IntN(2) == 0 {
		steps = w.random.IntN(16)
	}
	for steps > 0 && w.Step() {
		steps--
	}
	return nil
}

func (w *simulated) letPass(ctx context.Context, _ time.Duration) error {
	return w.settle(ctx, true)
}

func (w *simulated) awaitCount(context.Context) error { return nil }

func (w *simulated) statuses(context.Context) (lines []string, err error) {
	for _, server := range w.recorder.scenario.Servers {
		lines = append(lines, "status of "+server.ID+": "+w.Status(server.ID))
	}
	return lines, nil
}

func (w *simulated) Open(from, to string) bool {
	return w.links.Passage(from, to) == faults.Open
}

func (w *simulated) Lingers(from, to string) bool {
	return w.links.Lingers(from, to)
}

func (w *simulated) Carry(from, to string) bool {
	state, fired := w.recorder.carry(from, to)
	if state == faults.Open {
		w.recorder.clocks.Deliver(scenarios.Link{From: from, To: to}, w.Now())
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
	watcher, watches := w.recorder.driver.(Watcher)
	if watches && event == nil {
		w.recorder.witness(server, scenarios.Event{Kind: scenarios.Started})
	} else if watches {
		w.recorder.witness(server, watcher.Event(event))
	}
}

func (w *simulated) Delay(from, to string) time.Duration {
	return w.links.Delay(from, to)
}

func (w *simulated) Called(server string, request proto.Message) *scenarios.Operation {
	eavesdropper, _ := w.recorder.driver.(Eavesdropper)
	return w.recorder.overheardCall(server, eavesdropper.Overhear(request))
}

func (w *simulated) Answered(op *scenarios.Operation, server string, reply proto.Message) {
	answer := w.recorder.driver.Answer(op.Request, reply)
	if op.Origin == scenarios.FromServer {
		w.recorder.answer(op, server, answer)
		return
	}
	fired := w.recorder.answerClient(op, server, answer)
	if fired == scenarios.Crash {
		w.Kill(server)
	}
}

func (w *simulated) usualPause() time.Duration {
	return 0
}
