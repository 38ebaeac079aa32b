package models

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

const (
	// Linearizable is the name of the promise, and of its rule.
	Linearizable = "linearizable"
	// maxShown operations come with a failure.
	maxShown = 8
	never    = time.Duration(math.MaxInt64)
)

// attempt is one chance for an operation to take effect.
type attempt struct {
	op *scenarios.Operation
	// answer is nil if it may take effect at any time after its call, or never.
	answer *scenarios.Answer
	// rank orders an operation's unanswered attempts. They are all alike, so only one order needs to be tried.
	rank int
	// isFree lets it pass whatever its answer is.
	isFree bool
	isRead bool
	// It has its place between these.
	call, end time.Duration
}

// IsLinearizable holds if one order of all operations respects real time and explains every answer.
func (m *Model) IsLinearizable(_ *scenarios.Scenario, h *scenarios.History) (finding *scenarios.Finding) {
	parts := map[string][]*scenarios.Operation{}
	for _, op := range h.Operations {
		parts[m.part(op.Request)] = append(parts[m.part(op.Request)], op)
	}
	deadline := time.Now().Add(check.Budget)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		verdict, err := m.linearize(m.attempts(parts[name], never), deadline)
		switch {
		case err != nil:
			return m.broken(err)
		case verdict == scenarios.Fail:
			return m.explain(parts[name], deadline)
		case verdict == scenarios.Inconclusive:
			finding = &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: Linearizable, Message: "The search for an order of the operations ran out of time."}
		}
	}
	return finding
}

func (m *Model) broken(bug error) *scenarios.Finding {
	finding := scenarios.Errorf("model", "The model %s has a bug.", m.Name)
	finding.Detail = bug.Error()
	return &finding
}

// Guarded makes the panic of a course's model a finding.
func (m *Model) Guarded(rule check.Rule) check.Rule {
	return func(s *scenarios.Scenario, h *scenarios.History) (finding *scenarios.Finding) {
		bug := Guard(func() { finding = rule(s, h) })
		if bug != nil {
			return m.broken(bug)
		}
		return finding
	}
}

// RepeatExplains holds if an operation on the same key was sent again before this one was answered, and if some order
// gives that answer. It does not ask whether the other answers are right.
func (m *Model) RepeatExplains(h *scenarios.History, op *scenarios.Operation) bool {
	if op.First() == nil {
		return false
	}
	near := slices.DeleteFunc(slices.Clone(h.Operations), func(other *scenarios.Operation) bool {
		return m.part(other.Request) != m.part(op.Request) || other.Call > op.First().At
	})
	if !slices.ContainsFunc(near, func(other *scenarios.Operation) bool { return other.Repeats > 0 }) {
		return false
	}
	history := m.attempts(near, op.First().At)
	for i := range history {
		history[i].isFree = history[i].op != op
	}
	verdict, _ := m.linearize(history, time.Now().Add(check.Budget))
	return verdict != scenarios.Fail
}

// attempts lists those of the history as it was at some moment. A stale read may have its place before its call, unless it is among the fresh.
func (m *Model) attempts(ops []*scenarios.Operation, moment time.Duration, fresh ...*scenarios.Operation) (history []attempt) {
	// Stale reads that are alike can share a place, and each would double the search.
	places := map[string]int{}
	for _, op := range ops {
		kind, answer := m.Operation(op.Op), op.First()
		isAnswered := answer != nil && answer.At <= moment && answer.Flaw == ""
		unanswered := op.Repeats + 1
		switch {
		case op.Call > moment:
			continue
		case !isAnswered:
		case kind.ReadOnly && kind.IsStale && !slices.Contains(fresh, op):
			likeness := op.Op + fmt.Sprint(op.Args, answer.Result)
			place, isKnown := places[likeness]
			if !isKnown {
				place = len(history)
				places[likeness] = place
				history = append(history, attempt{op: op, answer: answer, isRead: true, call: math.MinInt64, end: never})
			}
			history[place].end = min(history[place].end, answer.At)
		default:
			unanswered--
			history = append(history, attempt{op: op, answer: answer, isRead: kind.ReadOnly, call: op.Call, end: answer.At})
		}
		for rank := 0; rank < unanswered && !kind.ReadOnly; rank++ {
			history = append(history, attempt{op: op, rank: rank, call: op.Call, end: never})
		}
	}
	return history
}

// explain blames the first answer after which no order is left.
func (m *Model) explain(ops []*scenarios.Operation, deadline time.Time) *scenarios.Finding {
	answered := slices.DeleteFunc(slices.Clone(ops), func(op *scenarios.Operation) bool { return op.First() == nil })
	slices.SortStableFunc(answered, func(a, b *scenarios.Operation) int { return cmp.Compare(a.First().At, b.First().At) })
	place, _ := slices.BinarySearchFunc(answered[:len(answered)-1], scenarios.Fail, func(op *scenarios.Operation, illegal scenarios.Verdict) int {
		verdict, _ := m.linearize(m.attempts(ops, op.First().At), deadline)
		if verdict == illegal {
			return 1
		}
		return -1
	})
	culprit := answered[place]
	finding := check.Breach(Linearizable, "server %s answered %s with %s, but no order of the operations up to that time explains this answer.",
		culprit.First().From, culprit, describe(culprit))
	var lines []string
	for _, op := range ops {
		if op != culprit && op.Call < culprit.First().At && !m.Operation(op.Op).ReadOnly {
			lines = append(lines, op.String()+": "+describeBeside(op, culprit))
		}
	}
	if lines != nil {
		finding.Detail = "The last changes before it:\n" + strings.Join(lines[max(0, len(lines)-maxShown):], "\n")
	}
	return finding
}

func describe(op *scenarios.Operation) string {
	return cmp.Or(check.Describe(op.First().Result), "success")
}

func describeBeside(op, culprit *scenarios.Operation) string {
	answer := op.First()
	switch {
	case answer == nil || answer.At > culprit.First().At:
		return "not answered yet"
	case answer.At > culprit.Call:
		return describe(op) + ", at the same time"
	}
	return describe(op) + ", answered before"
}
