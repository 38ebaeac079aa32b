package check

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

// history has client 7 read 1 in slot 1 and 2 in slot 3, and then wait in vain.
func history() *scenarios.History {
	op := func(number, asked, answered int, balance string) *scenarios.Operation {
		o := &scenarios.Operation{Origin: scenarios.FromClient, Client: "7", Number: number, Slot: asked, Request: scenarios.Request{Text: "read"}}
		if balance != "" {
			o.Answers = []scenarios.Answer{{From: "4", Slot: answered, Result: scenarios.Fields{"balance": balance}}}
		}
		return o
	}
	return &scenarios.History{Operations: []*scenarios.Operation{op(1, 1, 1, "1"), op(2, 2, 3, "2"), op(3, 4, 0, "")}}
}

func span(first, last int) scenarios.Span { return scenarios.Span{First: first, Last: last} }

func row(numbers scenarios.Span, column string, values ...string) scenarios.Row {
	return scenarios.Row{Numbers: numbers, Cells: map[string][]string{column: values}}
}

func wantMessage(t *testing.T, finding *scenarios.Finding, want string) {
	t.Helper()
	if (finding == nil) != (want == "") || finding != nil && !strings.Contains(finding.Message, want) {
		t.Errorf("got %+v, want %q", finding, want)
	}
}

func TestSees(t *testing.T) {
	var all scenarios.Span
	for want, rows := range map[string][]scenarios.Row{
		"":                                   {row(span(1, 2), "balance", "1", "2")},
		"gave balance 2, but 1 was expected": {row(span(1, 2), "balance", "1")},
		"in slot 3, not in slot 1 or 2":      {row(span(2, 2), "slot", "1", "2")},
		"(#3) was never answered":            {row(span(3, 3), "balance", "2")},
		"a row for operation #9":             {row(span(9, 1e9), "balance", "2")},
		"(#2) has no row":                    {row(all, "balance", "1")},
		"a row for operation #4":             {{}, {}, {}, {}},
		`its row says "deposit 1"`:           {row(span(1, 1), "operation", "deposit 1")},
		"leaves that cell empty":             {row(span(1, 1), "balance", "")},
	} {
		wantMessage(t, Sees(history(), scenarios.Expectation{Client: "7", Rows: rows}, []string{"balance"}), want)
	}
}

func TestTheDiffIsATable(t *testing.T) {
	e := scenarios.Expectation{Client: "7", Rows: []scenarios.Row{row(span(1, 2), "balance", "1")}}
	want := `(- expected, + seen)
  | # | operation | balance |
  | 1 | read      | 1       |
- | 2 | read      | 1       |
+ | 2 | read      | 2       |`
	if got := Sees(history(), e, []string{"balance"}).Detail; got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestAnsweredAndUnanswered(t *testing.T) {
	s := &scenarios.Scenario{Schedule: make(scenarios.Schedule, 4)}
	for slots, want := range map[scenarios.Span]string{span(1, 1): "", span(3, 3): "", span(1, 3): "by the end of slot 2", span(4, 4): "(#3)"} {
		wantMessage(t, Answered(s, history(), scenarios.Expectation{Slots: slots}), want)
	}
	wantMessage(t, Unanswered(s, history(), scenarios.Expectation{Before: 2}), "(#1) was answered")
	wantMessage(t, Unanswered(s, history(), scenarios.Expectation{Before: 2, Client: "8"}), "")
	wantMessage(t, Unanswered(s, history(), scenarios.Expectation{Before: 3, Slots: span(2, 2)}), "")
	wantMessage(t, Unanswered(s, history(), scenarios.Expectation{Before: 5, Slots: span(2, 4)}), "before the healing phase")
}

func TestAReplicaThatAnswersASlotLaterMayHaveAnotherRole(t *testing.T) {
	for slot, want := range map[int]bool{2: false, 3: true} {
		answers := []scenarios.Answer{{From: "6", Slot: 2, Role: "backup"}, {From: "5", Slot: slot, Role: "backup"}}
		h := &scenarios.History{Operations: []*scenarios.Operation{{Origin: scenarios.FromClient, Client: "7", Number: 1, Slot: 2, Answers: answers}}}
		e := scenarios.Expectation{Client: "7", Servers: []string{"5"}, Rows: []scenarios.Row{row(span(1, 1), scenarios.RoleColumn, "primary")}}
		if finding := Sees(h, e, nil); (finding == nil) != want {
			t.Errorf("an answer in slot %d gave %v", slot, finding)
		}
	}
}
