package order

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"time"
)

// beam is one try at guessing an order.
type beam struct {
	*graph
	// width is how many walks it keeps. A wider one also tries more edges as the far end of a gap, and more bridges for each.
	width, targets, ways int
	// surplus is scratch space for gapsAhead.
	surplus []int
}

// walk is a legal beginning of an order.
type walk struct {
	node int
	// waiting has the untaken edges that may come next, and spare the unused changes. The next of each to be called is known too.
	waiting            []int
	spare              []int64
	nextEdge, nextOpen int
	// by is the first return among the waiting edges.
	by int64
	// used counts the unanswered operations that it has taken, and cost adds the gaps that are still to be bridged.
	used, cost int
	// taken stands for the set of its edges and changes, which also decides the balance.
	taken uint64
}

// guess keeps only the most frugal walks of each length, since the true order needs few unanswered operations. It proves a
// history legal if it gets to the end, and else proves nothing.
func (g *graph) guess(width int, deadline time.Time) bool {
	b := &beam{graph: g, width: width, targets: 2 + 2*bits.Len(uint(width)), ways: (1 + bits.Len(uint(width))) / 2, surplus: make([]int, len(g.balances))}
	walks := []*walk{g.admit(&walk{})}
	for range g.edges {
		var next []*walk
		for _, w := range walks {
			next = append(next, b.successors(w)...)
		}
		slices.SortStableFunc(next, func(a, b *walk) int { return cmp.Or(a.cost-b.cost, cmp.Compare(b.by, a.by)) })
		seen := map[uint64]bool{}
		walks = slices.DeleteFunc(next, func(w *walk) bool {
			isNeedless := seen[w.taken] || len(seen) == width
			if !isNeedless {
				seen[w.taken] = true
			}
			return isNeedless
		})
		if len(walks) == 0 || time.Now().After(deadline) {
			return false
		}
	}
	return true
}

// admit adds what is called before the first of the waiting edges returns.
func (g *graph) admit(w *walk) *walk {
	w.by = math.MaxInt64
	for _, i := range w.waiting {
		w.by = min(w.by, g.edges[i].ret)
	}
	for ; w.nextEdge < len(g.edges) && g.edges[w.nextEdge].call <= w.by; w.nextEdge++ {
		w.waiting = append(w.waiting, w.nextEdge)
		w.by = min(w.by, g.edges[w.nextEdge].ret)
	}
	for ; w.nextOpen < len(g.open) && g.open[w.nextOpen].Call <= w.by; w.nextOpen++ {
		// Other walks share the list.
		w.spare = append(slices.Clip(w.spare), g.sums.changes[w.nextOpen])
	}
	return w
}

func (b *beam) successors(w *walk) (next []*walk) {
	byReturn := slices.SortedFunc(slices.Values(w.waiting), func(i, j int) int { return cmp.Compare(b.edges[i].ret, b.edges[j].ret) })
	for _, i := range b.moves(w.node, byReturn) {
		next = append(next, b.step(w, i, nil))
	}
	if len(next) == 1 && next[0].node == w.node || len(w.spare) == 0 {
		return next
	}
	isStuck, spare := next == nil, newSpares(w.spare)
	for _, target := range b.farEnds(w.node, byReturn) {
		gap := b.sums.balances[target] - b.sums.balances[w.node]
		ways := spare.bridges(gap, b.ways)
		if len(ways) < b.ways && isStuck {
			ways = append(ways, spare.longBridge(gap))
		}
		for _, parts := range slices.DeleteFunc(ways, func(parts []int64) bool { return parts == nil }) {
			for _, i := range b.moves(target, byReturn) {
				next = append(next, b.step(w, i, parts))
			}
		}
	}
	return next
}

// moves lists the edges that are worth trying from a balance, as the complete search does.
func (b *beam) moves(node int, byReturn []int) (moves []int) {
	for _, i := range byReturn {
		e := b.edges[i]
		switch {
		case e.from != node:
		case e.to == node:
			return []int{i}
		case !slices.ContainsFunc(moves, func(j int) bool { return b.edges[j].to == e.to }):
			moves = append(moves, i)
		}
	}
	return moves
}

// farEnds lists balances at which a gap may end. Those to which no edge leads come first.
func (b *beam) farEnds(node int, byReturn []int) []int {
	var heads, others []int
	for _, i := range byReturn {
		from := b.edges[i].from
		leadsThere := func(j int) bool { return b.edges[j].to == from && b.edges[j].from != from }
		switch {
		case from == node || slices.Contains(heads, from) || slices.Contains(others, from):
		case i != byReturn[0] && slices.ContainsFunc(byReturn, leadsThere):
			others = append(others, from)
		default:
			heads = append(heads, from)
		}
	}
	return slices.Concat(heads, others)[:min(len(heads)+len(others), b.targets)]
}

// step takes some unanswered changes, and then an edge.
func (b *beam) step(w *walk, edge int, parts []int64) *walk {
	next := *w
	next.node = b.edges[edge].to
	next.used += len(parts)
	next.taken += mix(int64(edge) + 2*maxUnits)
	next.waiting = slices.DeleteFunc(slices.Clone(w.waiting), func(i int) bool { return i == edge })
	if parts != nil {
		next.spare = slices.Clone(w.spare)
	}
	for _, part := range parts {
		next.taken += mix(part)
		at := slices.Index(next.spare, part)
		next.spare = slices.Delete(next.spare, at, at+1)
	}
	b.admit(&next)
	next.cost = next.used + b.gapsAhead(&next)
	return &next
}

// gapsAhead counts the departures among the waiting edges that none of them arrives for. It leaves surplus as it was.
func (b *beam) gapsAhead(w *walk) (gaps int) {
	b.surplus[w.node]--
	for _, i := range w.waiting {
		b.surplus[b.edges[i].from]++
		b.surplus[b.edges[i].to]--
	}
	for _, i := range w.waiting {
		gaps += max(0, b.surplus[b.edges[i].from])
		b.surplus[b.edges[i].from] = min(0, b.surplus[b.edges[i].from])
	}
	for _, i := range w.waiting {
		b.surplus[b.edges[i].from], b.surplus[b.edges[i].to] = 0, 0
	}
	b.surplus[w.node] = 0
	return gaps
}

// mix is the finaliser of SplitMix64.
func mix(number int64) uint64 {
	x := uint64(number) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	return x ^ x>>31
}
