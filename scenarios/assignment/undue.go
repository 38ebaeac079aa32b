package assignment

import (
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const undueHint = `a correct submission may fail this step; expect only what the handout requires, or put "provided that" before it`

// Undue has an entry for each expectation of a scenario. It is nil unless the expectation asks for
// more than the rules make due. What comes before an expectation is taken to hold.
func (a *Assignment) Undue(s *scenarios.Scenario) []error {
	problems := make([]error, len(s.Expect))
	s = a.Staged(s)
	if a.MustAnswer == nil || len(s.Expect) == 0 || agenda.Exceeds(s, runner.MaxOperations) {
		return problems
	}
	var h *scenarios.History
	for i, e := range s.Expect {
		if e.Premise {
			h = nil
		}
		kind, err := a.kind(e.Kind)
		if err != nil || kind.Undue == nil || e.Premise {
			continue
		}
		if h == nil {
			h = a.slowestRun(s, s.Expect[:i])
		}
		if cause := kind.Undue(s, h, i); cause != "" {
			problems[i] = textfile.Hintf(undueHint, "this is not due: %s", cause)
		}
	}
	return problems
}

// slowestRun keeps to the premises among some expectations.
func (a *Assignment) slowestRun(s *scenarios.Scenario, earlier []scenarios.Expectation) *scenarios.History {
	premises := *s
	premises.Expect = slices.DeleteFunc(slices.Clone(earlier), func(e scenarios.Expectation) bool { return !e.Premise })
	driver, mustAnswer := a.NewDriver(s), a.MustAnswer(&premises)
	return playSlowest(s, slowestRules{
		Server: func(op *scenarios.Operation, up func(string) bool) string {
			if route := driver.Route(op, up); route.Once {
				return route.Servers[0]
			}
			return ""
		},
		MustAnswer: func(op *scenarios.Operation, slot int, open func(from, to string) bool) bool {
			return mustAnswer(op, slot, open, premises.ExpectsAnswer(op, slot))
		},
	})
}

// lateness says when an operation's answer is due, in the slowest run.
func lateness(s *scenarios.Scenario, op *scenarios.Operation) string {
	switch {
	case op.Lost:
		return op.String() + " may be lost when its server crashes, and does not have to be answered before the crash"
	case op.First() == nil:
		return "the rules never demand an answer to " + op.String()
	}
	return "the rules demand an answer to " + op.String() + " only in " + s.SlotName(op.First().Slot)
}

func undueAnswers(s *scenarios.Scenario, h *scenarios.History, place int) string {
	slots := s.Expect[place].Slots
	for _, op := range h.Operations {
		due := max(op.Slot, slots.First)
		if due <= slots.Last && (op.First() == nil || op.First().Slot > due) {
			return lateness(s, op)
		}
	}
	return ""
}

func undueRows(s *scenarios.Scenario, h *scenarios.History, place int) string {
	e := s.Expect[place]
	if e.Servers != nil {
		if slices.ContainsFunc(e.Rows, func(row scenarios.Row) bool { return row.Cells[scenarios.SlotColumn] != nil }) {
			return "the rules do not say which server must answer, and a row with a slot demands an answer of server " + e.Servers[0]
		}
		return ""
	}
	ops := slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool { return op.Client != e.Client })
	for i, row := range e.Rows {
		numbers := row.Numbers
		if numbers == (scenarios.Span{}) {
			numbers = scenarios.Span{First: i + 1, Last: i + 1}
		}
		for _, op := range ops[min(numbers.First-1, len(ops)):min(numbers.Last, len(ops))] {
			if isTooSlowFor(row, op) {
				return lateness(s, op)
			}
		}
	}
	return ""
}

func isTooSlowFor(row scenarios.Row, op *scenarios.Operation) bool {
	for column, acceptable := range row.Cells {
		switch {
		case column == scenarios.OperationColumn:
		case op.First() == nil, op.Lost && !slices.Contains(acceptable, scenarios.LostCell):
			return true
		case column == scenarios.SlotColumn:
			if last, _ := strconv.Atoi(acceptable[len(acceptable)-1]); op.First().Slot > last {
				return true
			}
		}
	}
	return false
}
