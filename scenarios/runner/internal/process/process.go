// Package process starts a command so that nothing it spawns can outlive it, or the harness.
package process

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner/internal/intercept"
)

// drainTime bounds the wait for output if a descendant got away with the pipe.
const drainTime = 2 * time.Second

// Spec says what to run.
type Spec struct {
	Command []string
	Dir     string
	Env     []string
	// Output takes standard output and standard error. Standard input stays open and empty.
	Output io.Writer
	// Terminal runs the command on a pseudo-terminal.
	Terminal bool
	// Yields gives it a low priority, so that it does not slow the servers of other runs down.
	Yields bool
	// User, if set, is whom to run the command as. Only root can.
	User *User
	// Network, if set, is the network namespace in which to run it.
	Network *os.File
	// Intercept, if set, sees each path that it uses. That needs intercept.Available.
	Intercept intercept.Handler
}

// User is an account on this machine.
type User struct {
	UID, GID int
}

// Process is a started command.
type Process struct {
	// stop may be called again.
	stop func()
	done chan struct{}
	exit evidence.Exit
	// console is the harness's end of its terminal, or of its pipe.
	console *os.File
	// keeper is the id of the command's parent, where it has one of its own.
	keeper int
	// suspended is set while the scenario has it stopped.
	suspended atomic.Bool
	family    struct {
		sync.Mutex
		dirs   []string
		listed time.Time
	}
}

// Start returns an error only for the harness's own troubles. A command that cannot be executed
// is a Process that ends at once.
func Start(spec Spec) (*Process, error) {
	open := os.Pipe
	if spec.Terminal {
		open = openTerminal
	}
	ours, theirs, err := open()
	if err != nil {
		return nil, err
	}
	p := &Process{done: make(chan struct{}), console: ours}
	wait, err := p.launch(spec, theirs)
	_ = theirs.Close()
	if err != nil {
		_ = ours.Close()
		return nil, err
	}
	copied := make(chan struct{})
	go func() {
		defer close(copied)
		_, _ = io.Copy(spec.Output, ours)
	}()
	go func() {
		defer close(p.done)
		p.exit = wait()
		select {
		case <-copied:
		case <-time.After(drainTime):
		}
		_ = ours.Close()
	}()
	return p, nil
}

// StandIn is for a command that somebody else starts and ends. Stopping it only calls a function.
func StandIn(onStop func()) *Process {
	p := &Process{done: make(chan struct{})}
	p.stop = sync.OnceFunc(func() {
		onStop()
		close(p.done)
	})
	return p
}

// Done is closed when the command and all its descendants have ended and their output is read.
func (p *Process) Done() <-chan struct{} {
	return p.done
}

// Exit waits for Done.
func (p *Process) Exit() evidence.Exit {
	<-p.done
	return p.exit
}

// Stop kills the command and its descendants, and waits for Done. It may be called again.
func (p *Process) Stop() {
	p.stop()
	<-p.done
}

// Type enters a line at the command's terminal.
func (p *Process) Type(line string) {
	_, _ = p.console.WriteString(line + "\n")
}
