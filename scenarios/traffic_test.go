package scenarios

import (
	"slices"
	"testing"
	"time"
)

func TestAnExcerptHasTheStartAndTheMoment(t *testing.T) {
	var items []time.Duration
	for n := range 100 {
		items = append(items, time.Duration(n+1))
	}
	for limit := 2; limit < 110; limit++ {
		for _, moment := range items {
			kept := Excerpt(items, limit, moment, func(item time.Duration) time.Duration { return item })
			if len(slices.Compact(slices.Clone(kept))) != min(limit, 100) || !slices.IsSorted(kept) || !slices.Contains(kept, moment) || limit >= 4 && kept[0] != 1 {
				t.Fatalf("%d items around %d are %d", limit, moment, kept)
			}
		}
	}
}
