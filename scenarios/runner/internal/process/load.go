package process

import "time"

// Load is what the kernel says of a command and its descendants. It is zero where that cannot be read.
type Load struct {
	// Busy says that some thread runs, waits for a processor or a disk, or has been stopped.
	Busy bool
	// CPU is the processor time that they have had so far.
	CPU time.Duration
}

// Add joins the loads of two commands.
func (l Load) Add(other Load) Load {
	return Load{Busy: l.Busy || other.Busy, CPU: l.CPU + other.CPU}
}

// Usage is what some commands and their descendants hold.
type Usage struct {
	Processes int
	// MostThreads is the count of the process that has the most.
	MostThreads int
	// Memory is the bytes that are theirs alone.
	Memory int64
}
