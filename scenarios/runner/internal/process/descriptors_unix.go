//go:build unix

package process

import (
	"math"
	"os"
	"syscall"
)

// MaxDescriptors is how many files and sockets the harness may have open.
func MaxDescriptors() int {
	limit := syscall.Rlimit{Cur: math.MaxInt32}
	_ = syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit)
	return int(min(limit.Cur, math.MaxInt32))
}

// IsLowOnDescriptors says whether it has nearly that many.
func IsLowOnDescriptors() bool {
	const spare = 16
	open, err := os.ReadDir(descriptorsFolder)
	return err != nil || len(open)+spare > MaxDescriptors()
}
