package bank

import (
	"maps"
	"slices"

	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
)

// log is what a replica knows of each sequence number. Numbers count from 1.
type log struct {
	// forgotten counts the first commits, which every replica has executed.
	forgotten int64
	// prefix holds those after them up to the first gap. All of them are executed here.
	prefix []*bankpb.Commit
	// early holds the commits above the first gap.
	early     map[int64]*bankpb.Commit
	tentative map[int64]*bankpb.Tentative
}

func newLog() log {
	return log{early: map[int64]*bankpb.Commit{}, tentative: map[int64]*bankpb.Tentative{}}
}

func (l *log) executed() int64 {
	return l.forgotten + int64(len(l.prefix))
}

func (l *log) forget(upTo int64) {
	if count := min(upTo, l.executed()) - l.forgotten; count > 0 {
		l.prefix, l.forgotten = l.prefix[count:], l.forgotten+count
	}
}

func (l *log) isCommitted(seq int64) bool {
	return seq <= l.executed() || l.early[seq] != nil
}

func (l *log) accept(m *bankpb.Tentative) {
	if !l.isCommitted(m.Seq) {
		l.tentative[m.Seq] = m
	}
}

// commit records a commit and returns those that can be executed because of it.
func (l *log) commit(m *bankpb.Commit) []*bankpb.Commit {
	if l.isCommitted(m.Seq) {
		return nil
	}
	delete(l.tentative, m.Seq)
	l.early[m.Seq] = m
	before := l.executed()
	for next := l.early[before+1]; next != nil; next = l.early[next.Seq+1] {
		delete(l.early, next.Seq)
		l.prefix = append(l.prefix, next)
	}
	return l.prefix[before-l.forgotten:]
}

func (l *log) commitsAbove(seq int64) []*bankpb.Commit {
	return append(slices.Clone(l.prefix[max(0, min(seq, l.executed())-l.forgotten):]), above(l.early, seq)...)
}

func (l *log) pending(m *bankpb.ListPending) *bankpb.Pending {
	return &bankpb.Pending{
		Slot: m.Slot, Forgotten: l.forgotten, Tentative: above(l.tentative, m.LastKnown), Committed: l.commitsAbove(m.LastKnown),
	}
}

// above lists entries by number, since the order of a map would make runs irreproducible.
func above[T any](entries map[int64]T, floor int64) []T {
	var found []T
	for _, seq := range slices.Sorted(maps.Keys(entries)) {
		if seq > floor {
			found = append(found, entries[seq])
		}
	}
	return found
}
