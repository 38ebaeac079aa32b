package process

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"syscall"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// Record is what is kept of one command of a run, through all its starts.
type Record struct {
	ID, Role string
	Command  []string
	Output   *Output
}

// Facts has what it has printed so far.
func (r *Record) Facts() *evidence.Process {
	return &evidence.Process{ID: r.ID, Role: r.Role, Command: r.Command, Output: r.Output.Lines()}
}

// Printed is its part of a history.
func (r *Record) Printed() scenarios.Process {
	return scenarios.Process{ID: r.ID, Command: r.Command, Output: r.Output.Lines()}
}

// Halt ends a run on account of the command.
func (r *Record) Halt(halt evidence.Halt) error {
	halt.Process = r.Facts()
	return halt.Err()
}

// Ended is the halt for an end that the scenario did not ask for. The kind says how far the command had come.
func (r *Record) Ended(kind evidence.Kind, exit evidence.Exit, slot int) error {
	if exit.FromOutside {
		kind = evidence.Killed
	}
	return r.Halt(evidence.Halt{Kind: kind, Exit: exit, Slot: slot})
}

// AbortOnFlood holds the command to the limit on output.
func (r *Record) AbortOnFlood(abort func(error)) {
	halt := evidence.Halt{Kind: evidence.LimitReached, Limit: evidence.Limit{Resource: evidence.Output, Amount: maxOutputLines}}
	halt.Process = &evidence.Process{ID: r.ID, Role: r.Role, Command: r.Command}
	r.Output.onFlood = func() { abort(halt.Err()) }
}

func notStarted(program string, err error) evidence.Exit {
	exit := evidence.Exit{Program: program, NotStarted: evidence.StartError(err.Error())}
	_, missing := os.Stat(program)
	switch {
	case errors.Is(err, exec.ErrNotFound) && missing == nil, errors.Is(err, exec.ErrDot):
		exit.NotStarted = evidence.OnlyInFolder
	case errors.Is(err, exec.ErrNotFound):
		exit.NotStarted = evidence.NotInstalled
	case errors.Is(err, fs.ErrPermission):
		exit.NotStarted = evidence.NoPermission
	case errors.Is(err, fs.ErrNotExist) && missing == nil:
		exit.NotStarted = evidence.NoInterpreter
	case errors.Is(err, fs.ErrNotExist):
		exit.NotStarted = evidence.NoFile
	case errors.Is(err, syscall.ENOEXEC):
		exit.NotStarted = evidence.WrongFormat
	}
	return exit
}
