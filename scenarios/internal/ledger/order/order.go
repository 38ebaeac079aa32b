// Package order decides whether one account's history is linearizable, fast.
//
// A bank's answer gives the balance before and after its operation. So the answered operations are
// edges between balances, and an order is a walk over all of them from balance 0 that respects real
// time. At each balance only the few open operations that start there can come next, where a
// general checker must try them all.
package order

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// Op is an answered operation. One precedes another if it returns before the other's call.
type Op struct {
	Call, Return  int64
	Before, After decimal.Decimal
	// Seq is a claimed place in the order, or 0.
	Seq int64
}

// Open is an unanswered operation, which may take effect at any time after its call, or never. A
// withdrawal has a negative change, and no effect if the balance does not cover it.
type Open struct {
	Call   int64
	Change decimal.Decimal
}

// Outcome is a verdict.
type Outcome int

const (
	// Legal means that an order was found.
	Legal Outcome = iota
	// Unexplained means that nothing can have brought about the balance that Culprits[0] starts
	// from. Culprits[1], if there is one, had ended before its call with another.
	Unexplained
	// Shared means that the Culprits all start from one balance, which was not there that often.
	Shared
	// Stuck means that every order fails, the longest at Culprits[0]. The others are at hand there.
	Stuck
	// Undecided means that the deadline came first.
	Undecided
)

// Verdict names operations by their index.
type Verdict struct {
	Outcome  Outcome
	Culprits []int
}

const (
	maxCulprits = 6
	// fewOpen unanswered operations leave the complete search quick.
	fewOpen = 8
)

type edge struct {
	call, ret int64
	from, to  int
}

// graph numbers the balances, 0 being the one that an account starts with.
type graph struct {
	edges    []edge
	open     []Open
	nodes    map[string]int
	balances []decimal.Decimal
	byReturn []int
	// sums is nil if the numbers have too many digits for it.
	sums *sums
}

func (g *graph) node(balance decimal.Decimal) int {
	key := balance.String()
	id, known := g.nodes[key]
	if !known {
		id, g.balances = len(g.balances), append(g.balances, balance)
		g.nodes[key] = id
	}
	return id
}

func indexes(n int, key func(int) int64) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	slices.SortFunc(list, func(a, b int) int { return cmp.Or(cmp.Compare(key(a), key(b)), a-b) })
	return list
}

// Check takes both lists in the order of their calls.
func Check(ops []Op, open []Open, deadline time.Time) Verdict {
	if followsClaims(ops) {
		return Verdict{}
	}
	g := &graph{nodes: map[string]int{}, edges: make([]edge, len(ops))}
	g.open = slices.DeleteFunc(slices.Clone(open), func(o Open) bool { return o.Change.IsZero() })
	g.node(decimal.Zero)
	for i, op := range ops {
		g.edges[i] = edge{op.Call, op.Return, g.node(op.Before), g.node(op.After)}
	}
	g.byReturn = indexes(len(ops), func(i int) int64 { return ops[i].Return })
	g.sums = newSums(g)
	verdict := g.refute()
	if verdict.Outcome != Legal {
		return verdict
	}
	if len(g.open) <= fewOpen || g.sums == nil {
		return newSearch(g, deadline).run()
	}
	return g.alternate(deadline)
}

// alternate is for many unanswered operations, where the complete search may try every set of them. That search and the
// guess each do well on other histories, so they take turns with ever more room.
func (g *graph) alternate(deadline time.Time) Verdict {
	known := len(g.balances)
	for width := 1; time.Now().Before(deadline); width *= 4 {
		began := time.Now()
		if g.guess(width, deadline) {
			return Verdict{}
		}
		turn := min(time.Since(began)+time.Duration(width)*time.Millisecond, time.Until(deadline))
		verdict := newSearch(g, time.Now().Add(turn)).run()
		if verdict.Outcome != Undecided {
			return verdict
		}
		for _, balance := range g.balances[known:] {
			delete(g.nodes, balance.String())
		}
		g.balances = g.balances[:known]
	}
	return Verdict{Outcome: Undecided}
}

// followsClaims verifies the order that the sequence numbers give. If that fails they prove nothing.
func followsClaims(ops []Op) bool {
	balance, latestCall := decimal.Zero, int64(math.MinInt64)
	for _, i := range indexes(len(ops), func(i int) int64 { return ops[i].Seq }) {
		if latestCall = max(latestCall, ops[i].Call); ops[i].Return < latestCall || !ops[i].Before.Equal(balance) {
			return false
		}
		balance = ops[i].After
	}
	return true
}
