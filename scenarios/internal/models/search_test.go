package models

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/boneyard/boneyard/scenarios"
)

// crowded is a history of overlapping calls, of which some are lost, and some get the answer of another.
func crowded(m *Model, random *rand.Rand) *scenarios.History {
	author, h, state := m.NewAuthor([]string{"x"}, random), &scenarios.History{}, m.initial()
	for i := range 2 + random.IntN(9) {
		request := author.Do(m.Operations[random.IntN(len(m.Operations))], "x", random.IntN(4) > 0)
		op := &scenarios.Operation{Request: request, Call: time.Duration(10*i - random.IntN(25))}
		next, results, isReady := m.step(state, request, nil)
		if random.IntN(8) > 0 {
			state = next
		}
		if isReady && random.IntN(6) > 0 {
			op.Answers = []scenarios.Answer{{At: time.Duration(10*i + random.IntN(25)), Result: results}}
		}
		op.Repeats = random.IntN(12) / 11
		h.Operations = append(h.Operations, op)
	}
	return h
}

func byPorcupine(m *Model, attempts []attempt) bool {
	var history []porcupine.Operation
	for _, a := range attempts {
		history = append(history, porcupine.Operation{Input: a, Call: int64(a.call), Return: int64(a.end)})
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init:  func() any { return m.initial() },
		Equal: func(a, b any) bool { return agrees(a.(fields), b.(fields)) && agrees(b.(fields), a.(fields)) },
		Step: func(state, input, _ any) (bool, any) {
			a := input.(attempt)
			if a.answer == nil {
				next, _, _ := m.step(state.(fields), a.op.Request, nil)
				return true, next
			}
			next, results, isReady := m.step(state.(fields), a.op.Request, a.answer.Result)
			return isReady && agrees(results, a.answer.Result), next
		},
	}, history)
}

func TestTheSearchAgreesWithPorcupine(t *testing.T) {
	for _, written := range BuiltIn {
		m, verdicts := compiled(t, written), map[bool]int{}
		for seed := range uint64(1200) {
			attempts := m.attempts(crowded(m, rand.New(rand.NewPCG(seed, 1))).Operations, never)
			want := byPorcupine(m, attempts)
			verdicts[want]++
			got, err := m.linearize(attempts, time.Now().Add(time.Hour))
			if err != nil || (got == scenarios.Pass) != want {
				t.Fatalf("%s, seed %d: got %s, %v", m.Name, seed, got, err)
			}
		}
		if verdicts[true] < 20 || verdicts[false] < 20 {
			t.Errorf("the histories of %s were one-sided: %v", m.Name, verdicts)
		}
	}
}
