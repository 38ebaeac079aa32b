package models

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// Where the order of the changes does not matter, a server's state is the sum of those that it has heard of.

// maxSums bounds the states that are tried for one read. With more, nearly any answer would be right.
const maxSums = 5000

// tally is the states that the first changes of one part can add up to.
type tally struct {
	model *Model
	// changes holds those that it has not taken yet, in the order of their calls.
	changes []*scenarios.Operation
	// sums is nil once there are too many.
	sums map[string]fields
}

func (m *Model) newTally(changes []*scenarios.Operation) *tally {
	return &tally{model: m, changes: changes, sums: map[string]fields{fmt.Sprint(m.initial()): m.initial()}}
}

func (m *Model) changesByPart(ops []*scenarios.Operation) map[string][]*scenarios.Operation {
	changes := map[string][]*scenarios.Operation{}
	for _, op := range ops {
		if !m.Operation(op.Op).ReadOnly {
			changes[m.part(op.Request)] = append(changes[m.part(op.Request)], op)
		}
	}
	return changes
}

func isNothingNeeded(*scenarios.Operation) bool { return false }

func isAllNeeded(*scenarios.Operation) bool { return true }

// addsUp holds if each read shows the sum of some changes, and with read-your-writes all of its client's.
func (p Promise) addsUp(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	type owner struct {
		part, client string
		isOfAll      bool
	}
	changes, tallies := p.changesByPart(h.Operations), map[owner]*tally{}
	tallyOf := func(o owner) *tally {
		if tallies[o] == nil {
			tallies[o] = p.newTally(changes[o.part])
		}
		return tallies[o]
	}
	reads := slices.DeleteFunc(slices.Clone(h.Operations), func(op *scenarios.Operation) bool { return !p.Operation(op.Op).ReadOnly || !isAnswered(op) })
	slices.SortStableFunc(reads, func(a, b *scenarios.Operation) int { return cmp.Compare(a.First().At, b.First().At) })
	for _, read := range reads {
		part := p.part(read.Request)
		isOwn := func(change *scenarios.Operation) bool {
			return change.Client == read.Client && isAnswered(change) && change.First().At < read.Call
		}
		switch {
		case tallyOf(owner{part: part, isOfAll: true}).shows(read, isAllNeeded):
			// Most reads are up to date, and that tally has few states.
		case !tallyOf(owner{part: part}).explains(read, isNothingNeeded):
			return check.Breach("written", "%s gave %s, which no changes add up to.", read, describe(read))
		case slices.Contains(p.Guarantees, ReadYourWrites) && !tallyOf(owner{part: part, client: "of " + read.Client}).explains(read, isOwn):
			return check.Breach(ReadYourWrites, "server %s answered %s with %s, which lacks a change of that client.", read.First().From, read, describe(read))
		}
	}
	return nil
}

func (p Promise) isSum(ops []*scenarios.Operation, read *scenarios.Operation, isNeeded func(*scenarios.Operation) bool) bool {
	return p.newTally(p.changesByPart(ops)[p.part(read.Request)]).explains(read, isNeeded)
}

// explains is shows, and also holds where there are too many sums to know.
func (t *tally) explains(read *scenarios.Operation, isNeeded func(*scenarios.Operation) bool) bool {
	return t.shows(read, isNeeded) || t.sums == nil
}

// shows takes the changes that were called before a read's answer. It must be given the reads in the order of their answers.
func (t *tally) shows(read *scenarios.Operation, isNeeded func(*scenarios.Operation) bool) bool {
	for ; t.sums != nil && len(t.changes) > 0 && t.changes[0].Call <= read.First().At; t.changes = t.changes[1:] {
		t.take(t.changes[0], isNeeded(t.changes[0]))
	}
	for _, state := range t.sums {
		_, results, ready := t.model.step(state, read.Request, read.First().Result)
		if ready && agrees(results, read.First().Result) {
			return true
		}
	}
	return false
}

func (t *tally) take(change *scenarios.Operation, isNeeded bool) {
	for attempt := range change.Repeats + 1 {
		next := map[string]fields{}
		for _, state := range t.sums {
			after, _, _ := t.model.step(state, change.Request, nil)
			next[fmt.Sprint(after)] = after
		}
		if attempt > 0 || !isNeeded {
			maps.Copy(next, t.sums)
		}
		t.sums = next
	}
	if len(t.sums) > maxSums {
		t.sums = nil
	}
}

// OrderMatters finds two generated changes that leave different states in their two orders, or gives nil.
func (m *Model) OrderMatters(keys []string) []scenarios.Request {
	const pairs = 50
	for seed := range uint64(pairs) {
		author := m.NewAuthor(keys, rand.New(rand.NewPCG(seed, 3)))
		first := m.Operations[seed%uint64(len(m.Operations))]
		pair := []scenarios.Request{author.Do(first, keys[0], false), author.Change(keys[0])}
		reversed := m.NewState()
		reversed.Serve(pair[1], nil)
		reversed.Serve(pair[0], nil)
		if !maps.Equal(reversed.of(pair[0]), author.state.of(pair[0])) {
			return pair
		}
	}
	return nil
}
