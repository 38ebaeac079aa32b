//go:build unix

package grading

import (
	"errors"
	"os"
	"syscall"
)

// isLocked takes the lock if it is free. A file system without locks goes unguarded.
func isLocked(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}
