package boneybank

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// ballot says who may be elected, before any run. Clients can take part, through compareAndSwap.
type ballot struct {
	outlooks []outlook
	// nominees holds by slot what clients propose, and settled whether one is answered before that slot.
	nominees map[int][]string
	settled  map[int]bool
}

func newBallot(s *scenarios.Scenario) *ballot {
	b := &ballot{nominees: map[int][]string{}, settled: map[int]bool{}}
	if len(s.Group(bank)) > 0 {
		b.outlooks = outlooks(s)
	}
	if s.Checkpoint {
		// Its clients stand for the bank servers, whose proposals the outlooks have.
		return b
	}
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			slot, nominee := number(step.Request.Args[slotField]), step.Request.Args[proposalField]
			if step.Request.Op == compareAndSwap && !slices.Contains(b.nominees[slot], nominee) {
				b.nominees[slot] = append(b.nominees[slot], nominee)
			}
		}
	}
	return b
}

func (b *ballot) noteAnswer(op *scenarios.Operation, answeredIn int) {
	if slot := number(op.Args[slotField]); op.Op == compareAndSwap && answeredIn < slot && b.nominees[slot] != nil {
		b.settled[slot] = true
	}
}

func (b *ballot) candidates(slot int) []string {
	if b.settled[slot] || slot >= len(b.outlooks) {
		return b.nominees[slot]
	}
	return slices.Concat(b.outlooks[slot].candidates, b.nominees[slot])
}

// mustAnswer is what dues says, whichever candidate wins.
func mustAnswer(s *scenarios.Scenario) assignment.AnswerRule {
	b, r := newBallot(s), &reach{}
	return func(op *scenarios.Operation, slot int, open func(from, to string) bool, premised bool) bool {
		if r.slot != slot {
			r = newReach(s, slot)
		}
		r.useLinks(open, 0)
		switch {
		case premised || slot >= s.HealingSlot():
		case op.Op != compareAndSwap:
			return !slices.ContainsFunc(b.candidates(slot), func(id string) bool { return !r.bankServes(id, s.Clients) })
		case !r.boneyServes(op.Client):
			return false
		}
		b.noteAnswer(op, slot)
		return true
	}
}

func unduePrimary(s *scenarios.Scenario, h *scenarios.History, place int) string {
	e, b := s.Expect[place], newBallot(s)
	for _, op := range h.Operations {
		if op.First() != nil {
			b.noteAnswer(op, op.First().Slot)
		}
	}
	for slot := e.Slots.First; slot <= e.Slots.Last; slot++ {
		for _, id := range b.candidates(slot) {
			if !slices.Contains(e.OneOf, id) {
				return fmt.Sprintf("the primary of slot %d may be %s rather than %s", slot, id, textfile.List(e.OneOf, "or"))
			}
		}
	}
	return ""
}
