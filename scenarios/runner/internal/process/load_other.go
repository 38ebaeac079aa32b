//go:build !linux

package process

// Load is not measured here.
func (*Process) Load() Load {
	return Load{}
}
