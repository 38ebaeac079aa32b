package order

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/chainlist"
)

// maxDeadEnds bounds the search's memory.
const maxDeadEnds = 2_000_000

// fingerprint stands for a set of operations, which also decides the balance.
type fingerprint [2]uint64

// search is a complete depth-first search. Unanswered operations are numbered after the edges.
type search struct {
	*graph
	deadline time.Time
	// leaving lists the untaken edges by their balance, in order of call; pending all of them by return.
	leaving, pending chainlist.Lists
	known            int
	used             []bool
	walk             []int
	marks            []fingerprint
	taken            fingerprint
	deadEnds         map[fingerprint]bool
	steps            int
	gaveUp           bool
	// longest is the most edges that any walk had, and stuck what it could not go on with.
	longest int
	stuck   []int
	// reached and stamp are scratch space for strands.
	reached []int
	stamp   int
}

func newSearch(g *graph, deadline time.Time) *search {
	n := len(g.edges)
	s := &search{
		graph: g, deadline: deadline, leaving: chainlist.New(n, len(g.balances)), pending: chainlist.New(n, 1), known: len(g.balances),
		used: make([]bool, len(g.open)), marks: make([]fingerprint, n+len(g.open)), deadEnds: map[fingerprint]bool{},
		longest: -1, reached: make([]int, len(g.balances)),
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range s.marks {
		s.marks[i] = fingerprint{random.Uint64(), random.Uint64()}
	}
	for i, e := range g.edges {
		s.leaving.Add(e.from, i)
		s.pending.Add(0, g.byReturn[i])
	}
	return s
}

func (s *search) run() Verdict {
	switch {
	case s.from(0, 0):
		return Verdict{}
	case s.gaveUp:
		return Verdict{Outcome: Undecided}
	}
	return Verdict{Stuck, s.stuck}
}

func (s *search) toggle(i int) {
	s.taken[0], s.taken[1] = s.taken[0]^s.marks[i][0], s.taken[1]^s.marks[i][1]
}

func (s *search) take(i int) {
	s.toggle(i)
	if s.walk = append(s.walk, i); i >= len(s.edges) {
		s.used[i-len(s.edges)] = true
		return
	}
	s.leaving.Take(i)
	s.pending.Take(i)
}

func (s *search) backTo(length int) {
	for ; len(s.walk) > length; s.walk = s.walk[:len(s.walk)-1] {
		i := s.walk[len(s.walk)-1]
		if s.toggle(i); i >= len(s.edges) {
			s.used[i-len(s.edges)] = false
		} else {
			s.pending.PutBack(i)
			s.leaving.PutBack(i)
		}
	}
}

// urgent is the untaken edge that returns first. Nothing called after that can be taken before it.
func (s *search) urgent() int {
	return s.pending.First(0)
}

// eachLeaving visits the untaken edges from a balance that are called by some time.
func (s *search) eachLeaving(node int, by int64, visit func(i int) (more bool)) {
	if node >= s.known {
		return
	}
	for i := s.leaving.First(node); i != chainlist.End && s.edges[i].call <= by && visit(i); {
		i = s.leaving.Next(i)
	}
}

type move struct {
	op, to int
}

// moves lists what is worth trying. An operation that changes nothing is never worse now than
// later, and of equal changes the one that returns first is never worse than the others.
func (s *search) moves(node int) (moves []move) {
	by, forced := s.edges[s.urgent()].ret, false
	s.eachLeaving(node, by, func(i int) bool {
		e := s.edges[i]
		switch same := slices.IndexFunc(moves, func(m move) bool { return m.to == e.to }); {
		case e.to == node:
			moves, forced = []move{{i, node}}, true
		case same < 0:
			moves = append(moves, move{i, e.to})
		case e.ret < s.edges[moves[same].op].ret:
			moves[same].op = i
		}
		return !forced
	})
	if forced {
		return moves
	}
	slices.SortFunc(moves, func(a, b move) int { return cmp.Compare(s.edges[a.op].ret, s.edges[b.op].ret) })
	return s.withOpen(moves, node, by)
}

// withOpen adds unanswered operations, first those that lead to where an edge goes on.
func (s *search) withOpen(moves []move, node int, by int64) []move {
	var promising, others []move
	tried := map[int]bool{}
	for j := 0; j < len(s.open) && s.open[j].Call <= by; j++ {
		if s.used[j] {
			continue
		}
		s.steps++
		balance := s.balances[node].Add(s.open[j].Change)
		if to := s.node(balance); !balance.IsNegative() && !tried[to] {
			tried[to] = true
			list := &others
			s.eachLeaving(to, by, func(int) bool {
				list = &promising
				return false
			})
			*list = append(*list, move{len(s.edges) + j, to})
		}
	}
	return append(append(moves, promising...), others...)
}

// from tries to finish the walk from a balance, and leaves it as it was if it cannot. Done counts
// the edges taken so far.
func (s *search) from(node, done int) bool {
	start := len(s.walk)
	for s.urgent() != chainlist.End {
		if s.steps++; s.steps > 1024 {
			s.steps, s.gaveUp = 0, s.gaveUp || time.Now().After(s.deadline) || len(s.deadEnds)+len(s.balances)-s.known > maxDeadEnds
		}
		moves := s.moves(node)
		if len(moves) == 1 && moves[0].op < len(s.edges) && !s.gaveUp {
			s.take(moves[0].op)
			node, done = moves[0].to, done+1
			continue
		}
		if s.branch(node, done, moves) {
			return true
		}
		s.backTo(start)
		return false
	}
	return true
}

func (s *search) branch(node, done int, moves []move) bool {
	if done > s.longest {
		s.longest, s.stuck = done, append(s.stuck[:0], s.urgent())
		for i := len(s.walk) - 1; i >= 0 && len(s.stuck) < maxCulprits; i-- {
			if s.walk[i] < len(s.edges) {
				s.stuck = append(s.stuck, s.walk[i])
			}
		}
	}
	if len(moves) == 0 || s.deadEnds[s.taken] || s.gaveUp || s.strands(node) {
		return false
	}
	for _, m := range moves {
		s.take(m.op)
		if s.from(m.to, done+min(1, max(0, len(s.edges)-m.op))) {
			return true
		}
		if s.backTo(len(s.walk) - 1); s.gaveUp {
			return false
		}
	}
	s.deadEnds[s.taken] = true
	return false
}

// lookAhead urgent edges are checked for whether the walk can still get to them.
const lookAhead = 48

// strands says whether some edge can no longer be reached in time, by edges called before it returns.
func (s *search) strands(node int) bool {
	if node >= s.known {
		return false
	}
	s.stamp++
	s.reached[node] = s.stamp
	frontier := []int{node}
	for i, n := s.urgent(), 0; i != chainlist.End && n < lookAhead; i, n = s.pending.Next(i), n+1 {
		target := s.edges[i]
		for at := 0; s.reached[target.from] != s.stamp; at++ {
			if at == len(frontier) {
				return !s.openBy(target.ret)
			}
			s.eachLeaving(frontier[at], target.ret, func(j int) bool {
				if to := s.edges[j].to; s.reached[to] != s.stamp {
					s.reached[to], frontier = s.stamp, append(frontier, to)
				}
				return true
			})
		}
	}
	return false
}

// openBy says whether an unanswered operation could still take effect by some time.
func (s *search) openBy(by int64) bool {
	for j := 0; j < len(s.open) && s.open[j].Call <= by; j++ {
		if !s.used[j] {
			return true
		}
	}
	return false
}
