// Package chainlist has Knuth's dancing links, which a search with backtracking needs.
package chainlist

// End follows the last item of a list.
const End = -1

// Lists holds the numbers below some n. An item can be taken out and, in reverse order, be put back at its place.
type Lists struct {
	n int
	// The heads of the lists come after the items.
	next, previous []int32
}

// New has room for n items, and some empty lists.
func New(n, lists int) Lists {
	l := Lists{n, make([]int32, n+lists), make([]int32, n+lists)}
	for head := n; head < n+lists; head++ {
		l.next[head] = int32(head)
		l.previous[head] = int32(head)
	}
	return l
}

// Add puts an item at the end of a list.
func (l Lists) Add(list, item int) {
	l.next[item] = int32(l.n + list)
	l.previous[item] = l.previous[l.n+list]
	l.PutBack(item)
}

// Take removes an item.
func (l Lists) Take(item int) {
	l.next[l.previous[item]] = l.next[item]
	l.previous[l.next[item]] = l.previous[item]
}

// PutBack undoes the last Take.
func (l Lists) PutBack(item int) {
	l.next[l.previous[item]] = int32(item)
	l.previous[l.next[item]] = int32(item)
}

// First gives a list's first item, or End.
func (l Lists) First(list int) int {
	return l.Next(l.n + list)
}

// Next gives the item after one, or End.
func (l Lists) Next(item int) int {
	next := int(l.next[item])
	if next >= l.n {
		return End
	}
	return next
}
