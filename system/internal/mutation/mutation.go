// Package mutation holds the switches that cmd/mutate writes into a copy of the cores. One build
// then has every mutant, and the variable MUTANT turns one on. The reference does not import it.
package mutation

import (
	"cmp"
	"os"
	"runtime"
	"strconv"
	"time"
)

// maxHeapBytes ends a mutant that loops and allocates, before it harms the machine.
const maxHeapBytes = 512 << 20

var chosen, _ = strconv.Atoi(os.Getenv("MUTANT"))

func init() {
	go func() {
		for range time.Tick(200 * time.Millisecond) {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			if stats.HeapAlloc > maxHeapBytes {
				panic("the mutant has run out of memory")
			}
		}
	}()
}

// On says whether a mutant is the chosen one. They count from 1.
func On(mutant int) bool {
	return mutant == chosen
}

// Less is a < b, or a <= b in the mutant.
func Less[T cmp.Ordered](mutant int, a, b T) bool {
	return a < b || On(mutant) && a == b
}

// Greater is a > b, or a >= b in the mutant.
func Greater[T cmp.Ordered](mutant int, a, b T) bool {
	return Less(mutant, b, a)
}

// AtMost is a <= b, or a < b in the mutant.
func AtMost[T cmp.Ordered](mutant int, a, b T) bool {
	return !Greater(mutant, a, b)
}

// AtLeast is a >= b, or a > b in the mutant.
func AtLeast[T cmp.Ordered](mutant int, a, b T) bool {
	return !Less(mutant, a, b)
}

// Shift makes a number one more in one mutant, and one less in another.
func Shift[T ~int | ~int32 | ~int64 | ~uint64](up, down int, value T) T {
	switch chosen {
	case up:
		return value + 1
	case down:
		return value - 1
	}
	return value
}
