//go:build !linux

package process

// Usage is not measured here.
func Usage(int, []*Process) (processes int, memory int64) {
	return 0, 0
}

// Shield has no counterpart here.
func Shield() {}
