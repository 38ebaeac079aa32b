package explore

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

// gossip plays an order in a world where a, b and c each send to x, and x passes its first message on to y, to which d sends too.
func gossip(s *scenarios.Scenario) (moves []scenarios.Move, heard map[string]string) {
	waiting := []scenarios.Move{}
	for _, link := range []string{"ax", "bx", "cx", "dy"} {
		waiting = append(waiting, scenarios.Move{Link: scenarios.Link{From: link[:1], To: link[1:]}})
	}
	heard = map[string]string{}
	for len(waiting) > 0 {
		place := len(waiting) - 1
		if len(moves) < len(s.Order.First) {
			place = slices.IndexFunc(waiting, func(m scenarios.Move) bool { return m.Link == s.Order.First[len(moves)] })
		}
		move := waiting[place]
		moves, waiting = append(moves, move), slices.Delete(waiting, place, place+1)
		if move.To == "x" && heard["x"] == "" {
			waiting = append(waiting, scenarios.Move{Link: scenarios.Link{From: "x", To: "y"}, After: len(moves)})
		}
		heard[move.To] += move.From
	}
	return moves, heard
}

func search(bound int, fails string) (Coverage, map[string]int) {
	var mu sync.Mutex
	seen := map[string]int{}
	judge := func(_ context.Context, s *scenarios.Scenario) scenarios.Result {
		moves, heard := gossip(s)
		mu.Lock()
		defer mu.Unlock()
		class := fmt.Sprint(heard["x"], " ", heard["y"])
		if seen[class]++; class == fails {
			return scenarios.Result{Verdict: scenarios.Fail, Cause: &scenarios.Cause{Party: scenarios.ByStudent}}
		}
		return scenarios.Result{Verdict: scenarios.Pass, Run: &scenarios.Run{History: &scenarios.History{Moves: moves}}}
	}
	return Systematic{Scenario: &scenarios.Scenario{}, Bound: bound, Runs: 1000, Jobs: 1, Judge: judge, Confirm: judge}.Run(context.Background()), seen
}

func TestEveryClassOfOrdersIsRunOnce(t *testing.T) {
	coverage, seen := search(10, "")
	if len(seen) != 6*2 || coverage.Runs != len(seen) || !coverage.Exhaustive || coverage.Equivalent == 0 || coverage.Strayed > 0 {
		t.Errorf("got %+v with %v", coverage, seen)
	}
}

func TestABoundIsKeptAndOwnedUpTo(t *testing.T) {
	coverage, seen := search(1, "")
	if len(seen) != 4 || coverage.Complete != 1 || coverage.Exhaustive {
		t.Errorf("got %+v with %v", coverage, seen)
	}
}

func TestAFailureComesWithTheOrderThatRepeatsIt(t *testing.T) {
	coverage, _ := search(10, "acb dx")
	if coverage.Scenario == nil || !coverage.Reliable {
		t.Fatalf("got %+v", coverage)
	}
	if _, heard := gossip(coverage.Scenario); heard["x"] != "acb" || heard["y"] != "dx" {
		t.Errorf("its order gives %v", heard)
	}
}
