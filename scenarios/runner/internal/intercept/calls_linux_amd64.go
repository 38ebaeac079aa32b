package intercept

import (
	"golang.org/x/sys/unix"
)

const architecture = unix.AUDIT_ARCH_X86_64

// plainCalls have the path as their first argument.
var plainCalls = []uint32{unix.SYS_EXECVE, unix.SYS_CHDIR, unix.SYS_OPEN, unix.SYS_STAT, unix.SYS_LSTAT, unix.SYS_ACCESS, unix.SYS_READLINK}
