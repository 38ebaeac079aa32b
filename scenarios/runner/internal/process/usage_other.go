//go:build !linux

package process

// Measure cannot tell here.
func Measure(int, []*Process) Usage {
	return Usage{}
}

// Shield has no counterpart here.
func Shield() {}
