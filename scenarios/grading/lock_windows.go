package grading

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

// isLocked takes the lock if it is free. A file system without locks goes unguarded.
func isLocked(file *os.File) bool {
	err := windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK|windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &windows.Overlapped{})
	return errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}
