package serial

import (
	"cmp"
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	maxDeadEnds     = 4_000_000
	stepsPerClock   = 1 << 10
	firstLimit      = 300
	maxWindow       = 16
	maxOthersNamed  = 8
	fingerprintSize = 2
)

// fingerprint stands for the transactions that are placed and the store that they leave.
type fingerprint [fingerprintSize]uint64

// searcher places a transaction as late as it can: when it is the next to return, or when that one
// needs it. Answers come in about the order of their commits, so the first path is usually right.
type searcher struct {
	txs   []*Tx
	store map[string]Cell
	// demand and supply count the unplaced transactions that read a value, and those that write it.
	demand, supply map[Cell]int
	seeds          [fingerprintSize]maphash.Seed
	now            fingerprint
	deadEnds       map[fingerprint]struct{}
	deadline       time.Time
	// steps counts those of this attempt, which ends at limit.
	steps, limit int
	// window, if not 0, lets only so many of the next to return go first, and those that never do.
	window int
	// guess holds, after the first attempt, a moment for each transaction by which to try them.
	guess map[*Tx]int64
	// lastRead is the last call of a reader of each value.
	lastRead map[Cell]int64
	// furthest has the latest return that any order has got to.
	furthest *Tx
}

func search(txs []*Tx, deadline time.Time) Verdict {
	s := &searcher{txs: txs, store: map[string]Cell{}, deadEnds: map[fingerprint]struct{}{}, deadline: deadline}
	for i := range s.seeds {
		s.seeds[i] = maphash.MakeSeed()
	}
	s.demand, s.supply, s.lastRead = map[Cell]int{}, map[Cell]int{}, map[Cell]int64{}
	for _, t := range txs {
		s.count(t, 1)
		for _, cell := range t.Reads {
			s.lastRead[cell] = t.Call
		}
	}
	// Most answers are only a few places out of order.
	for s.window = 2; s.window <= maxWindow; s.window *= 2 {
		if s.steps, s.limit = 0, firstLimit*s.window+8*len(txs); s.solve(0, nil) == Legal {
			return Verdict{}
		}
		clear(s.deadEnds)
	}
	s.window = 0
	// One early mistake can cost for ever, so it starts again with other guesses. Dead ends stay dead.
	random := rand.New(rand.NewPCG(1, 1))
	for s.limit = firstLimit + 4*len(txs); time.Now().Before(deadline) && len(s.deadEnds) < maxDeadEnds; s.limit += s.limit / 32 {
		switch s.steps = 0; s.solve(0, nil) {
		case Legal:
			return Verdict{}
		case Stuck:
			return Verdict{Outcome: Stuck, Reader: s.furthest, Others: s.around(s.furthest)}
		default:
		}
		s.guess = make(map[*Tx]int64, len(txs))
		for _, t := range txs {
			if s.guess[t] = t.Return; t.Return != Never {
				s.guess[t] -= int64(random.Float64() * float64(t.Return-t.Call))
			} else if random.IntN(2) == 0 {
				s.guess[t] = t.Call
			}
		}
	}
	return Verdict{Outcome: Undecided}
}

func (s *searcher) count(t *Tx, change int) {
	for _, cell := range t.Reads {
		s.demand[cell] += change
	}
	for _, cell := range t.Writes {
		s.supply[cell] += change
	}
}

func toggle[T comparable](s *searcher, item T) {
	for i, seed := range s.seeds {
		s.now[i] ^= maphash.Comparable(seed, item)
	}
}

func byReturn(a, b *Tx) int {
	return cmp.Compare(a.Return, b.Return)
}

// solve takes the unplaced transactions that have been called, by return, and the place of the next call.
func (s *searcher) solve(next int, open []*Tx) Outcome {
	for ; next < len(s.txs) && (len(open) == 0 || s.txs[next].Call <= open[0].Return); next++ {
		place, _ := slices.BinarySearchFunc(open, s.txs[next], byReturn)
		open = slices.Insert(open, place, s.txs[next])
	}
	if len(open) == 0 || open[0].Return == Never {
		return Legal
	}
	if s.steps++; s.steps > s.limit || s.steps%stepsPerClock == 0 && time.Now().After(s.deadline) {
		return Undecided
	}
	if _, known := s.deadEnds[s.now]; known {
		return Stuck
	}
	// A reader that fits is no better off later.
	if i := slices.IndexFunc(open, func(t *Tx) bool { return len(t.Writes) == 0 && s.fits(t, open) }); i >= 0 {
		return s.place(open[i], next, open)
	}
	rivals := rivalsOfFirst(s.inWindow(open))
	if s.guess != nil {
		slices.SortStableFunc(rivals, func(a, b *Tx) int { return cmp.Compare(s.guess[a], s.guess[b]) })
	}
	for _, t := range rivals {
		if !s.fits(t, open) {
			continue
		}
		if outcome := s.place(t, next, open); outcome != Stuck {
			return outcome
		}
	}
	if s.deadEnds[s.now] = struct{}{}; s.furthest == nil || open[0].Return > s.furthest.Return {
		s.furthest = open[0]
	}
	return Stuck
}

func (s *searcher) inWindow(open []*Tx) []*Tx {
	unanswered, _ := slices.BinarySearchFunc(open, &Tx{Return: Never}, byReturn)
	if s.window == 0 || unanswered <= s.window {
		return open
	}
	return slices.Concat(open[:s.window], open[unanswered:])
}

func (s *searcher) fits(t *Tx, open []*Tx) bool {
	for _, cell := range t.Reads {
		if held := s.store[cell.Key]; held.Set != cell.Set || held.Value != cell.Value {
			return false
		}
	}
	return t.After == nil || !slices.Contains(open, t.After)
}

func (s *searcher) place(t *Tx, next int, open []*Tx) Outcome {
	before, old, starves := s.now, make([]Cell, len(t.Writes)), false
	toggle(s, t)
	s.count(t, -1)
	for i, cell := range t.Writes {
		old[i], s.store[cell.Key] = s.store[cell.Key], cell
		if old[i].Key = cell.Key; old[i].Set {
			toggle(s, old[i])
		}
		toggle(s, cell)
		// A value that is still to be read must not be overwritten for good.
		starves = starves || old[i] != cell && s.demand[old[i]] > 0 && s.supply[old[i]] == 0 || s.isDoomed(cell, t, open)
	}
	outcome := Stuck
	if !starves {
		outcome = s.solve(next, slices.DeleteFunc(slices.Clone(open), func(other *Tx) bool { return other == t }))
	}
	s.count(t, 1)
	for i, cell := range t.Writes {
		s.store[cell.Key] = old[i]
	}
	s.now = before
	return outcome
}

// isDoomed says whether a value, written for the last time, must be overwritten before it is read.
func (s *searcher) isDoomed(cell Cell, writer *Tx, open []*Tx) bool {
	return s.supply[cell] == 0 && s.demand[cell] > 0 && slices.ContainsFunc(open, func(t *Tx) bool {
		return t != writer && t.Return < s.lastRead[cell] && shareKey(t.Writes, []Cell{cell})
	})
}

// rivalsOfFirst lists the first to return, and all that conflict with it through any chain. No new
// call comes before that one is placed, and the others commute with these, so they can wait.
func rivalsOfFirst(open []*Tx) []*Tx {
	rivals, rest := []*Tx{open[0]}, slices.Clone(open[1:])
	for i := 0; i < len(rivals); i++ {
		rival := rivals[i]
		rest = slices.DeleteFunc(rest, func(t *Tx) bool {
			if !conflict(t, rival) {
				return false
			}
			rivals = append(rivals, t)
			return true
		})
	}
	slices.SortStableFunc(rivals, byReturn)
	return rivals
}

func conflict(a, b *Tx) bool {
	return a.After == b || b.After == a || shareKey(a.Writes, b.Writes) || shareKey(a.Writes, b.Reads) || shareKey(a.Reads, b.Writes)
}

func shareKey(some, others []Cell) bool {
	return slices.ContainsFunc(some, func(cell Cell) bool {
		return slices.ContainsFunc(others, func(other Cell) bool { return other.Key == cell.Key })
	})
}

// around lists the nearest transactions to one's return that conflict with it.
func (s *searcher) around(reader *Tx) []*Tx {
	end, _ := slices.BinarySearchFunc(s.txs, reader.Return+1, func(t *Tx, limit int64) int { return cmp.Compare(t.Call, limit) })
	rivals := func(txs []*Tx) []*Tx {
		return slices.DeleteFunc(slices.Clone(txs), func(t *Tx) bool { return t == reader || !conflict(t, reader) })
	}
	earlier, later := rivals(s.txs[:end]), rivals(s.txs[end:])
	later = later[:min(len(later), maxOthersNamed/4)]
	return append(earlier[max(0, len(earlier)+len(later)-maxOthersNamed):], later...)
}
