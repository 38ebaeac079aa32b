// Package serial decides whether transactions are strictly serializable. Values may repeat, so a
// read does not tell who wrote what it saw.
package serial

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Never is the Return of a transaction without an answer. It may take effect at any time after its
// call, or not at all.
const Never = math.MaxInt64

// Cell is what a key holds.
type Cell struct {
	Key   string
	Value int64
	// Set is false for a key that was never written.
	Set bool
}

// Tx is a transaction that did not abort. Reads and Writes name each key at most once.
type Tx struct {
	Call, Return  int64
	Reads, Writes []Cell
	// After, if set, is an answered one that must come first, although their times overlap.
	After *Tx
}

// Outcome is the kind of a verdict.
type Outcome int

const (
	// Legal means that some order explains every read.
	Legal Outcome = iota
	// Unwritten means that nothing had written what Reader saw.
	Unwritten
	// Stale means that Writer had overwritten what Reader saw.
	Stale
	// Stuck means that no order gets past Reader, among Others.
	Stuck
	// Undecided means that time or memory ran out.
	Undecided
)

// Verdict names the transactions that contradict each other.
type Verdict struct {
	Outcome        Outcome
	Reader, Writer *Tx
	Others         []*Tx
	Seen           Cell
}

// Check takes transactions in the order of their calls.
func Check(txs []*Tx, deadline time.Time) Verdict {
	if verdict := refute(txs); verdict.Outcome != Legal {
		return verdict
	}
	return search(withoutUnseen(txs), deadline)
}

// withoutUnseen leaves out unanswered transactions whose writes nobody can have read. If there is
// an order with one, the same without it will do.
func withoutUnseen(txs []*Tx) []*Tx {
	lastSeen := map[Cell]int64{}
	for _, t := range txs {
		for _, cell := range t.Reads {
			if last, seen := lastSeen[cell]; !seen || t.Return > last {
				lastSeen[cell] = t.Return
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(txs), func(t *Tx) bool {
		return t.Return == Never && !slices.ContainsFunc(t.Writes, func(cell Cell) bool {
			last, seen := lastSeen[cell]
			return seen && last >= t.Call
		})
	})
}

// record is the best of the transactions up to one that has the time at.
type record struct {
	at   int64
	best *Tx
}

func extend(records []record, at int64, t *Tx, score func(*Tx) int64) []record {
	if len(records) > 0 && score(records[len(records)-1].best) >= score(t) {
		return records
	}
	return append(records, record{at, t})
}

// bestBefore returns nil if there is none.
func bestBefore(records []record, limit int64) *Tx {
	if n, _ := slices.BinarySearchFunc(records, limit, func(r record, limit int64) int { return cmp.Compare(r.at, limit) }); n > 0 {
		return records[n-1].best
	}
	return nil
}

// refute finds, without a search, a read that is wrong whatever the order.
func refute(txs []*Tx) Verdict {
	// sources gives, of the writers of a value called by some time, the last to return. overwriters
	// gives, of the writers of a key that had returned by some time, the last to be called.
	sources, overwriters := map[Cell][]record{}, map[string][]record{}
	for _, t := range txs {
		for _, cell := range t.Writes {
			sources[cell] = extend(sources[cell], t.Call, t, func(t *Tx) int64 { return t.Return })
		}
	}
	byReturn := slices.SortedStableFunc(slices.Values(txs), func(a, b *Tx) int { return cmp.Compare(a.Return, b.Return) })
	for _, t := range byReturn {
		for _, cell := range t.Writes {
			overwriters[cell.Key] = extend(overwriters[cell.Key], t.Return, t, func(t *Tx) int64 { return t.Call })
		}
	}
	for _, t := range byReturn {
		for _, cell := range t.Reads {
			source, writer := bestBefore(sources[cell], t.Return+1), bestBefore(overwriters[cell.Key], t.Call)
			if cell.Set && source == nil {
				return Verdict{Outcome: Unwritten, Reader: t, Seen: cell}
			}
			if writer != nil && (!cell.Set || writer.Call > source.Return) {
				return Verdict{Outcome: Stale, Reader: t, Writer: writer, Seen: cell}
			}
		}
	}
	return Verdict{}
}
