package intercept

import (
	"golang.org/x/sys/unix"
)

const architecture = unix.AUDIT_ARCH_AARCH64

// plainCalls have the path as their first argument.
var plainCalls = []uint32{unix.SYS_EXECVE, unix.SYS_CHDIR}
