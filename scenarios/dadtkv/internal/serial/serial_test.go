package serial

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

var keys = []string{"a", "b", "c"}

// draw makes a legal history with few values, in which transaction i takes effect at time 10i.
func draw(random *rand.Rand, count, overlap, lostPercent int) (txs []*Tx) {
	store := map[string]Cell{}
	for i := range int64(count) {
		t := &Tx{Call: 10*i - random.Int64N(int64(10*overlap)), Return: 10*i + random.Int64N(25)}
		for _, key := range keys {
			if random.IntN(3) == 0 {
				t.Reads = append(t.Reads, Cell{key, store[key].Value, store[key].Set})
			}
			if random.IntN(3) == 0 {
				t.Writes = append(t.Writes, Cell{key, random.Int64N(3), true})
			}
		}
		if txs = append(txs, t); random.IntN(100) < lostPercent {
			if t.Return, t.Reads = Never, nil; random.IntN(2) == 0 {
				continue
			}
		}
		for _, cell := range t.Writes {
			store[cell.Key] = cell
		}
	}
	slices.SortStableFunc(txs, func(a, b *Tx) int { return cmp.Compare(a.Call, b.Call) })
	return txs
}

func porcupineAccepts(txs []*Tx) bool {
	var history []porcupine.Operation
	for _, t := range txs {
		history = append(history, porcupine.Operation{Input: t, Call: t.Call, Return: t.Return})
	}
	return porcupine.CheckOperations(porcupine.Model{
		Init: func() any { return [3]Cell{{Key: "a"}, {Key: "b"}, {Key: "c"}} },
		Step: func(state, input, _ any) (bool, any) {
			store, t := state.([3]Cell), input.(*Tx)
			fits := !slices.ContainsFunc(t.Reads, func(cell Cell) bool { return !slices.Contains(store[:], cell) })
			for _, cell := range t.Writes {
				store[slices.Index(keys, cell.Key)] = cell
			}
			return fits, store
		},
	}, history)
}

func TestVerdictsArePorcupines(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[Outcome]int{}
	for round := range 6000 {
		txs := draw(random, 2+random.IntN(9), 1+random.IntN(5), 15)
		for range random.IntN(3) {
			if reads := txs[random.IntN(len(txs))].Reads; reads != nil {
				value := random.Int64N(4) - 1
				reads[0].Value, reads[0].Set = max(0, value), value >= 0
			}
		}
		verdict := Check(txs, time.Now().Add(time.Hour))
		if seen[verdict.Outcome]++; (verdict.Outcome == Legal) != porcupineAccepts(txs) || verdict.Outcome != Legal && verdict.Reader == nil {
			t.Fatalf("round %d: got %+v", round, verdict)
		}
	}
	if min(seen[Legal], seen[Unwritten], seen[Stale], seen[Stuck]) < 50 {
		t.Errorf("the outcomes were %v", seen)
	}
}

func TestALongHistoryOfRepeatedValuesIsDecided(t *testing.T) {
	txs := draw(rand.New(rand.NewPCG(2, 2)), 20_000, 8, 0)
	if verdict := Check(txs, time.Now().Add(time.Hour)); verdict.Outcome != Legal {
		t.Errorf("got %+v", verdict)
	}
}

func TestAfterOrdersTransactionsThatOverlap(t *testing.T) {
	write := &Tx{Return: 10, Writes: []Cell{{"a", 1, true}}}
	read := &Tx{Return: 11, Reads: []Cell{{Key: "a"}}}
	for _, want := range []Outcome{Legal, Stuck} {
		if got := Check([]*Tx{write, read}, time.Now().Add(time.Hour)); got.Outcome != want {
			t.Errorf("got %+v", got)
		}
		read.After = write
	}
}

func TestDozensOfTransactionsThatAllOverlapAreDecided(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 200 {
		txs := draw(random, 40, 30, 10)
		// Answers that were held up say nothing of the order.
		for _, tx := range txs {
			if tx.Return != Never {
				tx.Return += random.Int64N(300)
			}
		}
		if verdict := Check(txs, time.Now().Add(time.Minute)); verdict.Outcome != Legal {
			t.Fatalf("round %d: got %+v", round, verdict)
		}
	}
}
