package runner

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// fake is a world and a driver in one. It logs what the clock does.
type fake struct {
	Driver
	recorder *recorder
	log      []string
	// kind is that of every debt, and from the slot in which the first is owed.
	kind   DebtKind
	from   int
	within time.Duration
	// answersFrom is the first slot in which the servers answer.
	answersFrom int
}

func (f *fake) note(format string, args ...any) { f.log = append(f.log, fmt.Sprintf(format, args...)) }

func (f *fake) beginSlot(_ context.Context, slot int, crashed []string) error {
	f.recorder.beginSlot()
	f.recorder.links.BeginSlot(slot)
	f.note("slot %d%s", slot, strings.Join(append([]string{""}, crashed...), " without "))
	return nil
}

func (f *fake) beginFault(_ context.Context, fault scenarios.Fault) error {
	f.note("%s", fault.Kind)
	return nil
}

func (f *fake) send(_ context.Context, op *scenarios.Operation, _ string) { f.note("send %s", op.Text) }

func (f *fake) await(_ context.Context, patience time.Duration, paid func() bool) error {
	if len(f.recorder.pending) > 0 && f.recorder.slot() >= f.answersFrom {
		f.note("answer %s", f.recorder.pending[0].Text)
		f.recorder.answer(f.recorder.pending[0], "S", scenarios.Answer{})
	}
	if paid() {
		return nil
	}
	f.note("wait %v", patience.Truncate(100*time.Millisecond))
	return errOutOfPatience
}

func (f *fake) letPass(_ context.Context, length time.Duration) error {
	f.note("let %v pass", length)
	return nil
}

func (*fake) rewire()                                    {}
func (*fake) settle(context.Context, bool) error         { return nil }
func (*fake) awaitCount(context.Context) error           { return nil }
func (*fake) usualPause() time.Duration                  { return 0 }
func (*fake) statuses(context.Context) ([]string, error) { return nil, nil }

func (*fake) Route(*scenarios.Operation, func(string) bool) Route {
	return Route{Servers: []string{"S"}, Once: true}
}
func (*fake) Observe(*scenarios.Operation, scenarios.Answer) {}
func (*fake) Overdue(slot int, _ Debt) string                { return fmt.Sprint("overdue in slot ", slot) }
func (*fake) Audit(int) []scenarios.Request                  { return nil }

func (f *fake) Due(slot int, pending []*scenarios.Operation, _ func(from, to string) bool) *Debt {
	if len(pending) == 0 || slot < f.from {
		return nil
	}
	return &Debt{Kind: f.kind, Operation: pending[0], Within: f.within}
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
			fake: fake{kind: Likely, answersFrom: 3}, want: "slot 1; send a; wait 500ms; slot 2; wait 500ms; slot 3; answer a; send b; answer b",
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
			fake: fake{kind: Eventual, answersFrom: never}, want: "slot 22; wait 500ms; slot 23; wait 10s; overdue in slot 23",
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
		f.recorder = newRecorder(s, f)
		err := play(t.Context(), f, f.recorder, Options{Patience: DefaultPatience})
		if err != nil {
			f.note("%v", err)
		}
		got := strings.Join(f.log, "; ")
		if !strings.HasSuffix(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestNoStatementHidesInAHeader(t *testing.T) {
	files := token.NewFileSet()
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, name, nil, 0)
		for node := range ast.Preorder(file) {
			branch, isIf := node.(*ast.IfStmt)
			choice, isSwitch := node.(*ast.SwitchStmt)
			if isIf && branch.Init != nil || isSwitch && choice.Init != nil {
				t.Errorf("%s: give the statement a line of its own", files.Position(node.Pos()))
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
