//go:build unix

package process

import (
	"io"
	"os/exec"
	"time"

	"github.com/creack/pty"
)

// attachTerminal makes a new pseudo-terminal the keeper's output. Call drain once it has ended.
func attachTerminal(keeper *exec.Cmd, output io.Writer) (drain func(), err error) {
	ours, theirs, err := pty.Open()
	if err != nil {
		return nil, err
	}
	// A wide one, so that no program wraps a reply.
	_ = pty.Setsize(ours, &pty.Winsize{Rows: 50, Cols: 1000})
	keeper.Stdout, keeper.Stderr = theirs, theirs
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, _ = io.Copy(output, ours)
	}()
	return func() {
		_ = theirs.Close()
		select {
		case <-copied:
		case <-time.After(drainTime):
		}
		_ = ours.Close()
	}, nil
}
