package models

import (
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

// addsUp holds if each read shows the sum of some changes, and with read-your-writes all of its client's.
func (p Promise) addsUp(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, read := range h.Operations {
		if !p.Operation(read.Op).ReadOnly || !isAnswered(read) {
			continue
		}
		isOwn := func(change *scenarios.Operation) bool {
			return slices.Contains(p.Guarantees, ReadYourWrites) && change.Client == read.Client && isAnswered(change) && change.First().At < read.Call
		}
		switch {
		case p.isSum(h.Operations, read, isOwn):
		case p.isSum(h.Operations, read, func(*scenarios.Operation) bool { return false }):
			return check.Breach(ReadYourWrites, "server %s answered %s with %s, which lacks a change of that client.", read.First().From, read, describe(read))
		default:
			return check.Breach("written", "%s gave %s, which no changes add up to.", read, describe(read))
		}
	}
	return nil
}

func (p Promise) isSum(ops []*scenarios.Operation, read *scenarios.Operation, isNeeded func(*scenarios.Operation) bool) bool {
	sums := map[string]fields{fmt.Sprint(p.initial()): p.initial()}
	for _, change := range ops {
		if p.Operation(change.Op).ReadOnly || p.part(change.Request) != p.part(read.Request) || change.Call > read.First().At {
			continue
		}
		for attempt := range change.Repeats + 1 {
			next := map[string]fields{}
			for _, state := range sums {
				after, _, _ := p.step(state, change.Request, nil)
				next[fmt.Sprint(after)] = after
			}
			if attempt > 0 || !isNeeded(change) {
				maps.Copy(next, sums)
			}
			sums = next
		}
		if len(sums) > maxSums {
			return true
		}
	}
	for _, state := range sums {
		_, results, ready := p.step(state, read.Request, read.First().Result)
		if ready && agrees(results, read.First().Result) {
			return true
		}
	}
	return false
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
