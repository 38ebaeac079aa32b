//go:build unix

package process

import (
	"os"

	"github.com/creack/pty"
)

func openTerminal() (ours, theirs *os.File, err error) {
	ours, theirs, err = pty.Open()
	if err == nil {
		// A wide one, so that no program wraps a reply.
		_ = pty.Setsize(ours, &pty.Winsize{Rows: 50, Cols: 1000})
	}
	return ours, theirs, err
}
