package archive

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// limitMemory lets the process take so much more than it has.
func limitMemory(more uint64) {
	const dataField = 5
	sizes, _ := os.ReadFile("/proc/self/statm")
	pages, _ := strconv.ParseUint(strings.Fields(string(sizes))[dataField], 10, 64)
	limit := pages*uint64(os.Getpagesize()) + more
	_ = syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: limit, Max: limit})
}
