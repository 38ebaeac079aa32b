package declared

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/models"
)

// flaw is all that is wrong with a fake. Otherwise it answers as the model does.
type flaw int

const (
	storesNothing flaw = iota
	replicatesNothing
	forgetsOnRestart
)

// fakes lists those whose flaw the assignment forbids.
func (s *spec) fakes(shown map[string][]string) (fakes []assignment.Fake) {
	add := func(kind flaw, words string) {
		fakes = append(fakes, assignment.Fake{Flaw: words, Simulator: func(scenario *scenarios.Scenario, _ uint64, wiring scenarios.Wiring) scenarios.Simulation {
			return &fake{
				spec: s, flaw: kind, shown: shown, scenario: scenario, wiring: wiring,
				states: map[string]*models.State{}, served: map[*scenarios.Operation]scenarios.Fields{},
			}
		}})
	}
	add(storesNothing, "stores nothing")
	if slices.Max(s.front.Sizes) > 1 {
		add(replicatesNothing, "replicates nothing")
	}
	if s.tolerates(restarts) {
		add(forgetsOnRestart, "forgets on a restart")
	}
	return fakes
}

// fake is a scenarios.Simulation of all servers. Its replies hold the results that the real replies have shown.
type fake struct {
	*spec
	flaw     flaw
	shown    map[string][]string
	scenario *scenarios.Scenario
	wiring   scenarios.Wiring

	slot    int
	now     time.Duration
	waiting []reply
	// states has that of each server that has one. Those that replicate share theirs.
	states map[string]*models.State
	served map[*scenarios.Operation]scenarios.Fields
}

func (f *fake) BeginSlot(slot int) { f.slot = slot }
func (f *fake) Kill(server string) {
	if f.flaw == forgetsOnRestart {
		delete(f.states, server)
	}
}
func (*fake) Rewire()              {}
func (*fake) Status(string) string { return "" }

func (f *fake) Now() time.Duration {
	f.now++
	return f.now
}

func (f *fake) Ask(op *scenarios.Operation, server, _ string, _ proto.Message) {
	switch {
	case f.ask == askAll && op.At == "":
	case f.scenario.Server(op.At) != nil:
		server = op.At
	default:
		server = ""
	}
	f.waiting = append(f.waiting, reply{op, server})
}

func (f *fake) Step() bool {
	for i, asked := range f.waiting {
		server := f.serverFor(asked)
		if server != "" && f.serve(asked.op, server) {
			f.waiting = slices.Delete(f.waiting, i, i+1)
			return true
		}
	}
	return false
}

// serverFor is "" while a request cannot be served.
func (f *fake) serverFor(asked reply) string {
	choices := []string{asked.server}
	if asked.server == "" || f.ask != askAll && (f.ask == askLeader || f.wiring.Down(asked.server, asked.server)) {
		choices = f.scenario.Group(f.front.Name)
	}
	group, _ := f.serving(f.scenario, f.slot, f.wiring.Open)
	choices = slices.DeleteFunc(choices, func(id string) bool {
		return !f.wiring.Open(asked.op.Client, id) || f.flaw == forgetsOnRestart && !slices.Contains(group, id)
	})
	place := 0
	if f.ask == askOne {
		place = max(0, slices.IndexFunc(f.scenario.Clients, func(c scenarios.Client) bool { return c.ID == asked.op.Client }))
	}
	if len(choices) == 0 {
		return ""
	}
	return choices[place%len(choices)]
}

func (f *fake) serve(op *scenarios.Operation, server string) bool {
	state := f.stateOf(server)
	results, isRepeated := f.served[op]
	if !isRepeated || f.flaw == replicatesNothing && op.AnswerOf(server) == nil {
		isReady := false
		_ = models.Guard(func() { results, isReady = state.Answer(op.Request) })
		if !isReady {
			return false
		}
	}
	f.served[op] = results
	reply := &structpb.Struct{Fields: map[string]*structpb.Value{}}
	for _, name := range f.shown[op.Op] {
		reply.Fields[name] = structpb.NewStringValue(results[name])
	}
	f.wiring.Answered(op, server, reply)
	return true
}

// stateOf lets a fake that replicates talk to the peers that it can reach, and share a state with them.
func (f *fake) stateOf(server string) *models.State {
	group := []string{server}
	if f.flaw != replicatesNothing {
		group = connected(f.scenario, server, f.wiring.Open)
	}
	state := f.model.NewState()
	for _, id := range group {
		if f.states[id] != nil && f.flaw != storesNothing {
			state = f.states[id]
		}
		if id != server && f.wiring.Carry(server, id, nil) {
			f.wiring.Carry(id, server, nil)
		}
	}
	for _, id := range group {
		f.states[id] = state
	}
	return state
}
