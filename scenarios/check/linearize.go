package check

import (
	"math"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/boneyard/boneyard/scenarios"
)

// Budget is the time that one history's search for an order may take.
const Budget = 10 * time.Second

// Model is a sequential specification with states of type S, over operations prepared as T.
type Model[S, T any] struct {
	// Operation gives the times of a prepared operation.
	Operation func(T) *scenarios.Operation
	// Step says whether an operation's answer is right in a state, and gives the next state. An
	// unanswered operation is always right.
	Step  func(S, T) (S, bool)
	Equal func(a, b S) bool
}

// returned puts an unanswered operation's end after everything, so it may take effect or not.
func returned(op *scenarios.Operation) int64 {
	if op.First() == nil {
		return math.MaxInt64
	}
	return int64(op.First().At)
}

// Episodes splits operations, given in the order of their calls, wherever none is open. Every
// linearization keeps the episodes in order, so each can be judged alone if its first state is known.
func (m Model[S, T]) Episodes(ops []T) [][]T {
	var episodes [][]T
	start, lastReturn := 0, int64(math.MinInt64)
	for i, item := range ops {
		op := m.Operation(item)
		if i > start && int64(op.Call) > lastReturn {
			episodes, start = append(episodes, ops[start:i]), i
		}
		lastReturn = max(lastReturn, returned(op))
	}
	if start < len(ops) {
		episodes = append(episodes, ops[start:])
	}
	return episodes
}

// Linearize asks Porcupine for an order that respects real time and explains every answer. It is
// Inconclusive if the deadline comes first.
func (m Model[S, T]) Linearize(initial S, ops []T, deadline time.Time) scenarios.Verdict {
	history := make([]porcupine.Operation, len(ops))
	for i, item := range ops {
		op := m.Operation(item)
		history[i] = porcupine.Operation{Input: item, Call: int64(op.Call), Return: returned(op)}
	}
	model := porcupine.Model{
		Init:  func() any { return initial },
		Equal: func(a, b any) bool { return m.Equal(a.(S), b.(S)) },
		Step: func(state, input, _ any) (bool, any) {
			next, legal := m.Step(state.(S), input.(T))
			return legal, next
		},
	}
	left := time.Until(deadline)
	if left <= 0 {
		return scenarios.Inconclusive
	}
	switch porcupine.CheckOperationsTimeout(model, history, left) {
	case porcupine.Ok:
		return scenarios.Pass
	case porcupine.Illegal:
		return scenarios.Fail
	default:
		return scenarios.Inconclusive
	}
}
