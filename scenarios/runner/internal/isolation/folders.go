// Package isolation gives a server a network and folders of its own. It needs Linux, and a process
// that has every capability in its user namespace, as a sandbox's worker has.
package isolation

// Folders is what one server may write in one run, through all its lives.
type Folders struct {
	// Confine wraps a command so that it sees them in place of the shared ones.
	Confine func(command []string, dir string) []string
	// Remove may be called once nothing runs in them.
	Remove func()
}
