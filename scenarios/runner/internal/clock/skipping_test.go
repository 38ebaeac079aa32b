package clock

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/clients"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

// fake is a world and a driver in one. It logs what the clock does.
type fake struct {
	clients.Driver
	recorder *clients.Recorder
	log      []string
	// kind is that of every debt, and from the slot in which the first is owed.
	kind   clients.DebtKind
	from   int
	within time.Duration
	// answersFrom is the first slot in which the servers answer.
	answersFrom int
}

func (f *fake) note(format string, args ...any) { f.log = append(f.log, fmt.Sprintf(format, args...)) }

func (f *fake) BeginSlot(_ context.Context, slot int, crashed []string) error {
	f.recorder.BeginSlot()
	f.recorder.Links.BeginSlot(slot)
	f.note("slot %d%s", slot, strings.Join(append([]string{""}, crashed...), " without "))
	return nil
}

func (f *fake) BeginFault(_ context.Context, fault scenarios.Fault) error {
	f.note("%s", fault.Kind)
	return nil
}

func (f *fake) Send(_ context.Context, op *scenarios.Operation, _ string) { f.note("send %s", op.Text) }

func (f *fake) Await(_ context.Context, patience time.Duration, paid func() bool) error {
	if len(f.recorder.Pending) > 0 && f.recorder.Slot() >= f.answersFrom {
		f.note("answer %s", f.recorder.Pending[0].Text)
		f.recorder.Answer(f.recorder.Pending[0], "S", scenarios.Answer{})
	}
	if paid() {
		return nil
	}
	f.note("wait %v", patience.Truncate(100*time.Millisecond))
	return process.ErrOutOfPatience
}

func (f *fake) LetPass(_ context.Context, length time.Duration) error {
	f.note("let %v pass", length)
	return nil
}

func (*fake) Rewire()                            {}
func (*fake) Settle(context.Context, bool) error { return nil }
func (*fake) AwaitCount(context.Context) error   { return nil }
func (*fake) UsualPause() time.Duration          { return 0 }
func (*fake) AskStatus(context.Context) error    { return nil }

func (*fake) Route(*scenarios.Operation, func(string) bool) clients.Route {
	return clients.Route{Servers: []string{"S"}, Once: true}
}
func (*fake) Observe(*scenarios.Operation, scenarios.Answer) {}
func (*fake) Overdue(slot int, _ clients.Debt) string        { return fmt.Sprint("overdue in slot ", slot) }
func (*fake) Audit(int) []scenarios.Request                  { return nil }

func (f *fake) Due(slot int, pending []*scenarios.Operation, _ func(from, to string) bool) *clients.Debt {
	if len(pending) == 0 || slot < f.from {
		return nil
	}
	return &clients.Debt{Kind: f.kind, Operation: pending[0], Within: f.within}
}

func TestTheClock(t *testing.T) {
	const never = 1000
	slotOne := scenarios.Span{First: 1, Last: 1}
	for name, c := range map[string]struct {
		fake
		change func(*scenarios.Scenario)
		want   string
	}{
		"it stands still for what is due": {want: "slot 1; send a; answer a; send b; answer b; slot 2; slot 3"},
		"it goes on while nothing is due, and the client waits": {
			fake: fake{from: 2}, want: "slot 1; send a; slot 2; answer a; send b; answer b; slot 3",
		},
		"a required answer that stays out ends the run": {fake: fake{answersFrom: never}, want: "slot 1; send a; wait 10s; overdue in slot 1"},
		"an assignment may set the time":                {fake: fake{answersFrom: never, within: 3 * time.Second}, want: "slot 1; send a; wait 3s; overdue in slot 1"},
		"a likely answer is awaited briefly, once in a slot": {
			fake: fake{kind: clients.Likely, answersFrom: 3}, want: "slot 1; send a; wait 500ms; slot 2; wait 500ms; slot 3; answer a; send b; answer b",
		},
		"an expected answer is awaited once, and the run goes on": {
			fake: fake{from: 3, answersFrom: 3},
			change: func(s *scenarios.Scenario) {
				s.Expect = []scenarios.Expectation{{Kind: scenarios.Answered, Slots: scenarios.Span{First: 1, Last: 2}}}
			},
			want: "slot 1; send a; wait 10s; slot 2; slot 3; answer a; send b; answer b",
		},
		"what follows a missed premise is only likely": {
			fake: fake{from: 3, answersFrom: 3},
			change: func(s *scenarios.Scenario) {
				s.Expect = []scenarios.Expectation{{Kind: scenarios.Answered, Slots: slotOne, Premise: true}, {Kind: scenarios.Answered, Slots: scenarios.Span{First: 2, Last: 2}}}
			},
			want: "slot 1; send a; wait 500ms; slot 2; wait 500ms; slot 3; answer a; send b; answer b",
		},
		"a fault starts in its turn": {
			change: func(s *scenarios.Scenario) {
				s.Faults = []scenarios.Fault{{Kind: scenarios.Slow, From: []string{"S"}, Slots: slotOne}, {Kind: scenarios.Drop, From: []string{"S"}, Slots: slotOne, Turn: 2}}
			},
			want: "slot 1; slow; send a; answer a; drop; send b; answer b; slot 2; slot 3",
		},
		"real time passes once, after the operations": {
			change: func(s *scenarios.Scenario) { s.Waits = []scenarios.Wait{{Slot: 1, Length: time.Minute}} },
			want:   "slot 1; send a; answer a; send b; answer b; let 1m0s pass; slot 2; slot 3",
		},
		"a client goes on when its server has crashed": {
			fake:   fake{from: never},
			change: func(s *scenarios.Scenario) { s.Schedule[1].Crashed = []string{"S"} },
			want:   "slot 1; send a; slot 2 without S; send b; slot 3 without S",
		},
		"healing goes on for an eventual answer, but not for ever": {
			fake: fake{kind: clients.Eventual, answersFrom: never}, want: "slot 22; wait 500ms; slot 23; wait 10s; overdue in slot 23",
		},
	} {
		s := &scenarios.Scenario{Servers: []scenarios.Server{{ID: "S"}}, Schedule: make(scenarios.Schedule, 2), SlotLength: time.Second}
		s.Clients = []scenarios.Client{{ID: "C", Steps: []scenarios.Step{
			{Request: scenarios.Request{Op: "a", Text: "a"}, Slot: 1, Turn: 1}, {Request: scenarios.Request{Op: "b", Text: "b"}, Slot: 1, Turn: 3},
		}}}
		if c.change != nil {
			c.change(s)
		}
		f := &c.fake
		f.recorder = clients.NewRecorder(s, f)
		err := Skipping(f, f.recorder, Pace{Patience: 10 * time.Second}).Play(t.Context())
		if err != nil {
			f.note("%s", evidence.HaltOf(t.Context(), err).Owed)
		}
		got := strings.Join(f.log, "; ")
		if !strings.HasSuffix(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func (*fake) TellLate(context.Context, int) error { return nil }
