package explore

import (
	"math/rand/v2"
	"slices"
)

type dice struct {
	*rand.Rand
}

func newDice(seed, stream uint64) dice {
	return dice{rand.New(rand.NewPCG(seed, stream))}
}

func (d dice) chance(percent int) bool {
	return d.IntN(100) < percent
}

// weighted returns a place among the weights.
func (d dice) weighted(weights ...int) (place int) {
	total := 0
	for _, weight := range weights {
		total += weight
	}
	for roll := d.IntN(total); roll >= weights[place]; place++ {
		roll -= weights[place]
	}
	return place
}

func (d dice) one(ids []string) string {
	return ids[d.IntN(len(ids))]
}

func (d dice) oneOf(values ...int) int {
	return values[d.IntN(len(values))]
}

// some returns at least one.
func (d dice) some(ids []string) []string {
	kept := d.one(ids)
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id != kept && d.chance(65) })
}

func without(ids []string, unwanted ...string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(unwanted, id) })
}
