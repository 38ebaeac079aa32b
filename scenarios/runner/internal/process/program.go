package process

import (
	"os"
	"time"
)

// Program is a file whose code a process runs.
type Program struct {
	// Path is the name by which the process knows it.
	Path string
	Size int64
	// Changed is when the file was last made, written or renamed. Only root can set that back.
	Changed time.Time
	Open    func() (*os.File, error)
}
