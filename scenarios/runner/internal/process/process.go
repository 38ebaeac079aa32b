// Package process starts a command so that nothing it spawns can outlive it, or the harness.
//
// Each command runs under a keeper, which is this very executable started again. The keeper holds
// the reading end of a pipe from the harness. When that pipe closes, on Stop or because the harness
// died, the keeper kills all its descendants.
package process

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/ports"
)

const (
	keeperName = "boneyard-keeper"
	// A keeper with this name gives its own output, a terminal, to the command as its console.
	consoleKeeperName = "boneyard-console-keeper"
	// drainTime bounds the wait for output if a descendant got away with the pipe.
	drainTime = 2 * time.Second
)

// Spec says what to run.
type Spec struct {
	Command []string
	Dir     string
	Env     []string
	// Output takes standard output and standard error. Standard input stays open and empty.
	Output io.Writer
	// Terminal runs the command on a pseudo-terminal.
	Terminal bool
	// User, if set, is whom to run the command as. Only root can.
	User *User
}

// User is an account on this machine.
type User struct {
	UID, GID int
}

// Exit says how a command ended.
type Exit struct {
	// NotStarted is set if the command could not be executed at all.
	NotStarted bool
	Success    bool
	// Text is for a human, such as "exit status 3".
	Text string
}

// Process is a started command.
type Process struct {
	lifeline *os.File
	done     chan struct{}
	exit     Exit
}

// Start returns an error only for the harness's own troubles. A command that cannot be executed
// is a Process that ends at once.
func Start(spec Spec) (*Process, error) {
	self, err := executable()
	if err != nil {
		return nil, err
	}
	lifeline, held, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = lifeline.Close() }()
	report, reporter, err := os.Pipe()
	if err != nil {
		_ = held.Close()
		return nil, err
	}
	defer func() { _ = reporter.Close() }()

	keeper := &exec.Cmd{
		Path: self, Args: append([]string{keeperName}, spec.Command...), Dir: spec.Dir, Env: spec.Env,
		Stdin: lifeline, Stdout: spec.Output, Stderr: spec.Output, ExtraFiles: []*os.File{reporter},
		SysProcAttr: keeperAttributes(spec.User), WaitDelay: drainTime,
	}
	drain := func() {}
	if spec.Terminal {
		keeper.Args[0] = consoleKeeperName
		if drain, err = attachTerminal(keeper, spec.Output); err != nil {
			_, _ = held.Close(), report.Close()
			return nil, err
		}
	}
	ports.Forking.RLock()
	err = keeper.Start()
	ports.Forking.RUnlock()
	if err != nil {
		_, _ = held.Close(), report.Close()
		drain()
		return nil, fmt.Errorf("starting a keeper: %w", err)
	}
	p := &Process{lifeline: held, done: make(chan struct{})}
	go func() {
		defer close(p.done)
		defer drain()
		reportErr := json.NewDecoder(report).Decode(&p.exit)
		_ = report.Close()
		if err := keeper.Wait(); reportErr != nil {
			p.exit = Exit{Text: fmt.Sprintf("its keeper ended first (%v)", err)}
		}
	}()
	return p, nil
}

// Done is closed when the command and all its descendants have ended and their output is read.
func (p *Process) Done() <-chan struct{} {
	return p.done
}

// Exit waits for Done.
func (p *Process) Exit() Exit {
	<-p.done
	return p.exit
}

// Stop kills the command and its descendants, and waits for Done. It may be called again.
func (p *Process) Stop() {
	_ = p.lifeline.Close()
	<-p.done
}
