//go:build !linux

package process

import (
	"context"
	"errors"
	"net"
	"time"
)

// Load is not measured here.
func (*Process) Load() Load {
	return Load{}
}

// Suspend does nothing here, so a freeze only holds the links.
func (p *Process) Suspend(suspended bool) {
	p.suspended.Store(suspended)
}

// CanSuspend says whether Suspend works on this system.
const CanSuspend = false

// FindsCallers says whether Caller works on this system.
const FindsCallers = false

// Caller cannot tell here.
func Caller(net.Conn, []*Process) int {
	return -1
}

// Programs cannot be told here.
func (*Process) Programs() (programs []Program, isClosed bool) {
	return nil, false
}

// ProgramAt needs Linux.
func ProgramAt(string) (Program, error) {
	return Program{}, errors.ErrUnsupported
}

// PageFaults are counted on Linux only.
func (*Process) PageFaults() int { return 0 }

// Spinners are found on Linux only.
type Spinners struct{}

// Demote finds none.
func (*Spinners) Demote([]*Process) (count int, spun time.Duration) {
	return 0, 0
}

// AskToEnd finds no process here.
func (*Process) AskToEnd(context.Context, string) bool {
	return false
}
