//go:build unix && !linux

package process

import (
	"os"
	"syscall"
)

const descriptorsFolder = "/dev/fd"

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
