package tree

import (
	"math"

	"golang.org/x/sys/windows"
)

// Room is the free space in a folder, in bytes. It is the largest number if that cannot be told.
func Room(dir string) uint64 {
	free := uint64(math.MaxUint64)
	name, err := windows.UTF16PtrFromString(dir)
	if err == nil {
		_ = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	}
	return free
}
