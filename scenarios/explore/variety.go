package explore

import (
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	// These are percentages of the runs.
	largeTierShare, awkwardIDShare, burstShare = 35, 40, 6
	// burstLength passes 64, where batches and bit sets end.
	burstLength = 70
)

// awkwardNumbers have gaps, sort differently as text, and begin with each other.
var awkwardNumbers = []int{1, 2, 7, 9, 10, 11, 12, 19, 20, 99, 100, 101, 110}

// numbers gives the servers theirs. Where ids are names, rank is not by number either.
func (g *generator) numbers(count int) []int {
	if !g.chance(awkwardIDShare) {
		return nil
	}
	numbers := slices.Clone(awkwardNumbers)
	g.random.Shuffle(len(numbers), func(i, j int) { numbers[i], numbers[j] = numbers[j], numbers[i] })
	numbers = numbers[:count]
	if g.assignment.NumericIDs {
		slices.Sort(numbers)
	}
	return numbers
}

// burst begins a slot with many operations of one client.
func (g *generator) burst() {
	number := 1 + g.random.IntN(len(g.slots))
	var e event
	for range burstLength {
		e.ops = append(e.ops, assignment.Pinned{Client: strconv.Itoa(g.highestID + 1000), Request: g.draw(number)})
	}
	g.slots[number-1].events = slices.Insert(g.slots[number-1].events, 0, e)
}

// sharpen turns some of the common faults into their rarer kin.
func (g *generator) sharpen(f *scenarios.Fault) {
	if f == nil || !g.chance(30) {
		return
	}
	switch f.Kind {
	case scenarios.Hold:
		f.Kind = scenarios.Overtake
		if g.assignment.Failures.Crashes && g.chance(70) {
			f.Kind = scenarios.Linger
		}
	case scenarios.Partition:
		f.Kind = scenarios.Lose
	case scenarios.Freeze, scenarios.Crash:
		f.Trigger, f.Count = scenarios.AfterMessage, f.Count+1
		if g.chance(40) {
			f.Trigger, f.Count = scenarios.AfterAnswer, 1
		}
	}
}

func (g *generator) vary() {
	for _, s := range g.slots {
		for _, e := range s.events {
			g.sharpen(e.fault)
		}
	}
	if g.chance(burstShare) {
		g.burst()
	}
}
