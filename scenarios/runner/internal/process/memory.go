package process

import (
	"fmt"
	"math"
	"os"
	"strconv"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// overlapBytes is the most that the runs of one harness may use by overlapping.
const overlapBytes = 4 << 30

var availableMemory = lazy.MustCompile(`MemAvailable:\s*(\d+) kB`)

// HasRoom says whether the memory allows a few more runs like some number that are under way.
func HasRoom(runs int) bool {
	const spareRuns, spareBytes = 3, 128 << 20
	used := Measure(math.MaxInt, nil).Memory
	return used < overlapBytes && freeMemory() > spareRuns*used/int64(runs)+spareBytes
}

// freeMemory heeds a container's limit. It is unbounded where nothing says.
func freeMemory() int64 {
	free := int64(math.MaxInt64)
	info, _ := os.ReadFile("/proc/meminfo")
	match := availableMemory.FindSubmatch(info)
	if match != nil {
		kilobytes, _ := strconv.ParseInt(string(match[1]), 10, 64)
		free = kilobytes << 10
	}
	var limit, used int64
	limitText, _ := os.ReadFile("/sys/fs/cgroup/memory.max")
	stat, _ := os.ReadFile("/sys/fs/cgroup/memory.stat")
	_, err := fmt.Sscanf(string(limitText)+string(stat), "%d\nanon %d", &limit, &used)
	if err == nil {
		free = min(free, limit-used)
	}
	return free
}
