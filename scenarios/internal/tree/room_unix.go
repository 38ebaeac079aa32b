//go:build unix

package tree

import (
	"math"

	"golang.org/x/sys/unix"
)

// Room is the free space in a folder, in bytes. It is the largest number if that cannot be told.
func Room(dir string) uint64 {
	var stat unix.Statfs_t
	err := unix.Statfs(dir, &stat)
	switch {
	case err != nil || stat.Blocks == 0:
		return math.MaxUint64
	case stat.Files > 0 && stat.Ffree == 0:
		return 0
	}
	return stat.Bavail * uint64(stat.Bsize)
}
