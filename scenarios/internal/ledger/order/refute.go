package order

import (
	"math"
	"slices"
)

// refute looks, in one sweep through time, for what no order could explain. It finds most wrong
// answers, and saves the search from trying every order of all that comes before them.
func (g *graph) refute() Verdict {
	const never = math.MinInt64
	// Over the operations called so far: how often each balance is reached, and how late at most.
	arrivals, lastArrival := make([]int, len(g.balances)), make([]int64, len(g.balances))
	for i := range lastArrival {
		lastArrival[i] = never
	}
	arrivals[0], lastArrival[0] = 1, never+1
	anchors := g.anchors()
	jumps := newReach()
	called, opened, shortfall := 0, 0, 0
	for place, i := range g.byReturn {
		x := g.edges[i]
		for ; called < len(g.edges) && g.edges[called].call <= x.ret; called++ {
			if y := g.edges[called]; y.from != y.to {
				arrivals[y.to]++
				lastArrival[y.to] = max(lastArrival[y.to], y.ret)
			}
		}
		for ; opened < len(g.open) && g.open[opened].Call <= x.ret; opened++ {
			if g.sums != nil {
				jumps = jumps.with(g.sums.changes[opened])
			}
		}
		// After the anchor the balance was the anchor's own, or that of a change that came later.
		since, culprits := int64(never+1), []int{i}
		if anchors[i] >= 0 {
			since, culprits = g.edges[anchors[i]].call, append(culprits, anchors[i])
		}
		possible := func(node int) bool {
			return node < len(lastArrival) && lastArrival[node] >= since || anchors[i] >= 0 && g.edges[anchors[i]].to == node
		}
		if !possible(x.from) && (opened == 0 || !g.mayJump(x.from, g.edges[:called], possible, jumps)) {
			return Verdict{Unexplained, culprits}
		}
		if x.from == x.to {
			continue
		}
		// Each departure needs an arrival of its own, which an unanswered operation can be once.
		if arrivals[x.from]--; arrivals[x.from] < 0 {
			arrivals[x.from]++
			if shortfall++; shortfall > opened {
				return Verdict{Shared, g.departures(x.from, place)}
			}
		}
	}
	return Verdict{}
}

// anchors gives for each operation the last one to be called of those that precede it, or -1.
func (g *graph) anchors() []int {
	anchors := make([]int, len(g.edges))
	latest, ended := -1, 0
	for i, x := range g.edges {
		for ; ended < len(g.byReturn) && g.edges[g.byReturn[ended]].ret < x.call; ended++ {
			latest = max(latest, g.byReturn[ended])
		}
		anchors[i] = latest
	}
	return anchors
}

// departures lists the last changes to leave a balance, up to a place in byReturn.
func (g *graph) departures(node, place int) (culprits []int) {
	for ; place >= 0 && len(culprits) < maxCulprits; place-- {
		if x := g.edges[g.byReturn[place]]; x.from == node && x.to != node {
			culprits = append(culprits, g.byReturn[place])
		}
	}
	return culprits
}

// mayJump says whether unanswered operations can lead to a balance from one that is possible. That is mostly among the latest.
func (g *graph) mayJump(to int, called []edge, isPossible func(int) bool, jumps reach) bool {
	if g.sums == nil {
		return true
	}
	leadsThere := func(from int) bool {
		return isPossible(from) && jumps.mayHave(g.sums.balances[to]-g.sums.balances[from])
	}
	for _, e := range slices.Backward(called) {
		if leadsThere(e.to) {
			return true
		}
	}
	return leadsThere(0)
}
