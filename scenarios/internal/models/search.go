package models

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/chainlist"
)

// maxDeadEnds bounds the search's memory.
const maxDeadEnds = 4_000_000

// fingerprint stands for a set of attempts, or for that with a state.
type fingerprint [2]uint64

var fingerprintSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func (f *fingerprint) toggle(part any) {
	f[0] ^= maphash.Comparable(fingerprintSeeds[0], part)
	f[1] ^= maphash.Comparable(fingerprintSeeds[1], part)
}

// search is that of Wing, Gong and Lowe. It copies and remembers a state only where it has a choice, so a history
// in which nothing overlaps costs time and memory in proportion to its length.
type search struct {
	model    *Model
	attempts []attempt
	// byCall has two lists of the attempts that are not taken: the answered ones, and the others. byReturn has the answered ones.
	byCall, byReturn chainlist.Lists
	walk             []int
	isTaken          []bool
	taken            fingerprint
	choices          []choice
	deadEnds         map[fingerprint]bool
	// current is the attempt that the model was last given.
	current int
}

// choice is a point to come back to.
type choice struct {
	state   fields
	walked  int
	untried []int
}

// linearize looks for an order that respects real time and explains every answer. It gives Pass, Fail or Inconclusive.
// The error is a panic of a course's model.
func (m *Model) linearize(attempts []attempt, deadline time.Time) (verdict scenarios.Verdict, err error) {
	s := newSearch(m, attempts)
	bug := Guard(func() { verdict = s.run(deadline) })
	if bug != nil {
		return scenarios.Error, fmt.Errorf("%s: %w", s.attempts[s.current].op.Text, bug)
	}
	return verdict, nil
}

func newSearch(m *Model, attempts []attempt) *search {
	n := len(attempts)
	s := &search{
		model: m, attempts: slices.Clone(attempts), byCall: chainlist.New(n, 2), byReturn: chainlist.New(n, 1),
		isTaken: make([]bool, n), deadEnds: map[fingerprint]bool{},
	}
	slices.SortStableFunc(s.attempts, func(a, b attempt) int { return cmp.Compare(a.call, b.call) })
	var answered []int
	for i, a := range s.attempts {
		if a.answer == nil {
			s.byCall.Add(1, i)
			continue
		}
		s.byCall.Add(0, i)
		answered = append(answered, i)
	}
	slices.SortStableFunc(answered, func(a, b int) int { return cmp.Compare(s.attempts[a].end, s.attempts[b].end) })
	for _, i := range answered {
		s.byReturn.Add(0, i)
	}
	return s
}

func (s *search) run(deadline time.Time) scenarios.Verdict {
	state := s.model.initial()
	for steps := 1; s.byReturn.First(0) != chainlist.End; steps++ {
		if steps%64 == 0 && time.Now().After(deadline) || len(s.deadEnds) > maxDeadEnds {
			return scenarios.Inconclusive
		}
		moves := s.moves(state)
		switch {
		case len(moves) == 1 && s.apply(state, moves[0]):
			continue
		case len(moves) > 1 && s.isNew(state):
			s.choices = append(s.choices, choice{state, len(s.walk), moves})
		}
		state = s.tryNextChoice()
		if state == nil {
			return scenarios.Fail
		}
	}
	return scenarios.Pass
}

// moves lists the attempts that can come next, the answered ones first. A read that fits is never worse now than later.
func (s *search) moves(state fields) (moves []int) {
	by := s.attempts[s.byReturn.First(0)].end
	for list := range 2 {
		for i := s.byCall.First(list); i != chainlist.End && s.attempts[i].call <= by; i = s.byCall.Next(i) {
			a := s.attempts[i]
			switch {
			case a.rank > 0 && !s.isTaken[i-1]:
			case !a.isRead:
				moves = append(moves, i)
			case s.fits(state, i):
				return []int{i}
			}
		}
	}
	return moves
}

// fits changes the state, unless the attempt is a read or must wait.
func (s *search) fits(state fields, i int) bool {
	s.current = i
	a := s.attempts[i]
	op := s.model.Operation(a.op.Op)
	var given fields
	if a.answer != nil {
		given = a.answer.Result
	}
	isReady := op.Ready == nil || op.Ready(state, a.op.Args)
	isRight := isReady && agrees(op.Apply(state, maps.Clone(a.op.Args), given), given)
	return isRight || a.isFree || a.answer == nil
}

// apply takes an attempt if it fits. If it does not, the state is of no further use.
func (s *search) apply(state fields, i int) bool {
	if !s.attempts[i].isRead && !s.fits(state, i) {
		return false
	}
	s.walk = append(s.walk, i)
	s.mark(i, true)
	s.byCall.Take(i)
	if s.attempts[i].answer != nil {
		s.byReturn.Take(i)
	}
	return true
}

func (s *search) mark(i int, isTaken bool) {
	s.isTaken[i] = isTaken
	s.taken.toggle(i)
}

// isNew is false where the search has been before. It has then found nothing there.
func (s *search) isNew(state fields) bool {
	key := s.taken
	for name, value := range state {
		key.toggle([2]string{name, value})
	}
	wasSeen := s.deadEnds[key]
	s.deadEnds[key] = true
	return !wasSeen
}

// tryNextChoice goes back to the latest choice that has a move left which fits. It gives the state after that, or nil.
func (s *search) tryNextChoice() fields {
	for len(s.choices) > 0 {
		c := &s.choices[len(s.choices)-1]
		s.backTo(c.walked)
		state, move := c.state, c.untried[0]
		c.untried = c.untried[1:]
		if len(c.untried) == 0 {
			s.choices = s.choices[:len(s.choices)-1]
		} else {
			state = maps.Clone(state)
		}
		if s.apply(state, move) {
			return state
		}
	}
	return nil
}

func (s *search) backTo(length int) {
	for len(s.walk) > length {
		i := s.walk[len(s.walk)-1]
		s.walk = s.walk[:len(s.walk)-1]
		s.mark(i, false)
		s.byCall.PutBack(i)
		if s.attempts[i].answer != nil {
			s.byReturn.PutBack(i)
		}
	}
}
