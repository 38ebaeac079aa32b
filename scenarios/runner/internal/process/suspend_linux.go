package process

import (
	"path/filepath"
	"strconv"
	"syscall"
)

// Suspend stops the command and its descendants, or lets them go on.
func (p *Process) Suspend(suspended bool) {
	was := p.suspended.Swap(suspended)
	if was == suspended {
		return
	}
	signal := syscall.SIGCONT
	if suspended {
		signal = syscall.SIGSTOP
	}
	// A process may fork before the signal reaches it.
	signalled := map[string]bool{}
	for before := -1; before < len(signalled) && len(signalled) < maxThreads; {
		before = len(signalled)
		for _, dir := range p.descendantsNow() {
			pid, err := strconv.Atoi(filepath.Base(dir))
			if err == nil && !signalled[dir] {
				signalled[dir] = true
				_ = syscall.Kill(pid, signal)
			}
		}
	}
}

// CanSuspend says whether Suspend works on this system.
const CanSuspend = true
