package process

import "time"

// Program is the file that a process runs.
type Program struct {
	// Path is the name by which the process knows it, and Link is one by which the harness can open it.
	Path, Link string
	Size       int64
	// Changed is when the file was last made, written or renamed. Only root can set that back.
	Changed time.Time
}
