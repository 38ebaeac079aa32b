package scenarios

import "slices"

// Schedule holds the state of each slot. Slots count from 1.
type Schedule []Slot

// Slot says what is wrong with which server during one slot.
type Slot struct {
	Frozen []string `json:"frozen,omitempty"`
	// Crashed lists all servers that have crashed by this slot.
	Crashed []string `json:"crashed,omitempty"`
	// Suspected lists the servers that all other members of their group suspect.
	Suspected  []string    `json:"suspected,omitempty"`
	Suspicions []Suspicion `json:"suspicions,omitempty"`
}

// Suspicion is one server's suspicion of another.
type Suspicion struct {
	By string `json:"by"`
	Of string `json:"of"`
}

// At returns a slot's state. After the last slot only crashes remain, and they are suspected.
func (s Schedule) At(slot int) Slot {
	switch {
	case slot < 1 || len(s) == 0:
		return Slot{}
	case slot > len(s):
		crashed := s[len(s)-1].Crashed
		return Slot{Crashed: crashed, Suspected: crashed}
	}
	return s[slot-1]
}

// Equal says whether two slots list the same in the same order.
func (s Slot) Equal(other Slot) bool {
	return slices.Equal(s.Frozen, other.Frozen) && slices.Equal(s.Crashed, other.Crashed) &&
		slices.Equal(s.Suspected, other.Suspected) && slices.Equal(s.Suspicions, other.Suspicions)
}

// Sorted returns the slot with each list in the order of the servers and without repeats, so
// that slots that mean the same are Equal.
func (s Slot) Sorted(servers []Server) Slot {
	rank := func(id string) int {
		return slices.IndexFunc(servers, func(server Server) bool { return server.ID == id })
	}
	ids := func(list []string) []string {
		return slices.Compact(slices.SortedFunc(slices.Values(list), func(a, b string) int { return rank(a) - rank(b) }))
	}
	pairs := slices.SortedFunc(slices.Values(s.Suspicions), func(a, b Suspicion) int {
		return (rank(a.By)-rank(b.By))*len(servers) + rank(a.Of) - rank(b.Of)
	})
	return Slot{Frozen: ids(s.Frozen), Crashed: ids(s.Crashed), Suspected: ids(s.Suspected), Suspicions: slices.Compact(pairs)}
}

// Runs folds the schedule into spans of equal slots.
func (s Schedule) Runs() []Span {
	return Fold(len(s), func(a, b int) bool { return s.At(a).Equal(s.At(b)) })
}
