//go:build unix && !linux

package process

import (
	"os"
	"syscall"
)

func executable() (string, error) {
	return os.Executable()
}

// adoptOrphans has no counterpart here, so a descendant that leaves its process group gets away.
func adoptOrphans() {}

func childAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true}
}

func children(first int) []int {
	return []int{first}
}

// Usage is not measured here.
func Usage(int) (processes int, memory int64) {
	return 0, 0
}

// Shield has no counterpart here.
func Shield() {}
