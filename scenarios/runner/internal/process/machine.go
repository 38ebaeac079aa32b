package process

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
)

// Gauge follows how busy the whole machine is. It knows that on Linux only.
type Gauge struct {
	busy, all int64
}

// HasRoomFor says whether a processor has had time to spare since the last call, and whether so many bytes of memory are free.
func (g *Gauge) HasRoomFor(bytes int64) bool {
	stat, _ := os.ReadFile("/proc/stat")
	// A container may have fewer processors than the machine.
	return g.busyCores(string(stat)) < 0.9*float64(runtime.GOMAXPROCS(0)) && freeMemory() > bytes
}

// busyCores is unbounded where it cannot be told.
func (g *Gauge) busyCores(stat string) float64 {
	var user, nice, system, idle, waiting, interrupts, softInterrupts int64
	_, err := fmt.Sscanf(stat, "cpu %d %d %d %d %d %d %d", &user, &nice, &system, &idle, &waiting, &interrupts, &softInterrupts)
	before := *g
	g.busy = user + nice + system + interrupts + softInterrupts
	g.all = g.busy + idle + waiting
	if err != nil || before.all == 0 || g.all == before.all {
		return math.Inf(1)
	}
	return float64(strings.Count(stat, "\ncpu")) * float64(g.busy-before.busy) / float64(g.all-before.all)
}
