package order

import "slices"

// maxBridgeBits bounds the table from which a bridge of many operations is read.
const maxBridgeBits = 1 << 24

// spares is the unanswered operations that a walk may still use, the oldest first. Those are the least likely to be needed later.
type spares struct {
	changes []int64
	count   map[int64]int
}

func newSpares(changes []int64) spares {
	s := spares{changes, make(map[int64]int, len(changes))}
	for _, change := range changes {
		s.count[change]++
	}
	return s
}

// bridges gives up to so many ways in which one, two or three changes add up to a gap. The deposits of a bridge can go first, so
// none of its withdrawals is refused.
func (s spares) bridges(gap int64, most int) (found [][]int64) {
	if s.count[gap] > 0 {
		found = append(found, []int64{gap})
	}
	for i := 0; i < len(s.changes) && len(found) < most; i++ {
		first := s.changes[i]
		if 2*first <= gap && s.count[gap-first] > 0 && s.has(first, gap-first) {
			found = append(found, []int64{first, gap - first})
		}
	}
	// The operations that have really made the gap are among the latest.
	const latest = 16
	recent := s.changes[max(0, len(s.changes)-latest):]
	for i, first := range recent {
		for j := 0; j < i && len(found) < most; j++ {
			third := gap - first - recent[j]
			if s.count[third] > 0 && s.has(first, recent[j], third) {
				found = append(found, []int64{first, recent[j], third})
			}
		}
	}
	return found
}

// longBridge is for a gap that has no short one. It is nil if none is found.
func (s spares) longBridge(gap int64) []int64 {
	newestFirst := slices.Clone(s.changes)
	slices.Reverse(newestFirst)
	return anyPartsOf(gap, newestFirst)
}

// has says whether the last of some parts is there as often as they need it.
func (s spares) has(parts ...int64) bool {
	last, needed := parts[len(parts)-1], 0
	for _, part := range parts {
		if part == last {
			needed++
		}
	}
	return s.count[last] >= needed
}

// anyPartsOf solves the subset sum by a table, if that is small.
func anyPartsOf(gap int64, changes []int64) (parts []int64) {
	table := []reach{newReach()}
	for i := 0; !table[i].mayHave(gap); i++ {
		if i == len(changes) || int64(i)*(table[i].highest-table[i].lowest) > maxBridgeBits {
			return nil
		}
		table = append(table, table[i].with(changes[i]))
		if table[i+1].exact == nil {
			return nil
		}
	}
	for i := len(table) - 2; i >= 0; i-- {
		if !table[i].mayHave(gap) {
			parts = append(parts, changes[i])
			gap -= changes[i]
		}
	}
	return parts
}
