package evidence

import (
	"fmt"

	"github.com/boneyard/boneyard/scenarios"
)

// These are the roles of processes that are no servers.
const (
	BuildRole    = "build"
	LauncherRole = "launcher"
	ClientRole   = "client"
)

// Process is a command, with the start and the end of what it printed.
type Process struct {
	ID, Role string
	Command  []string
	Output   []scenarios.Line
}

// LastLines is the part of the output that a report quotes.
func (p *Process) LastLines() []scenarios.Line {
	const quoted = 15
	return p.Output[max(0, len(p.Output)-quoted):]
}

// Exit says how a command ended. The zero value is success.
type Exit struct {
	Status int
	Signal string
	// FromOutside is set for a signal that is sent to end a process, also if a shell has passed it on as a status.
	FromOutside bool
	// NotStarted is set if the Program could not be executed at all.
	NotStarted StartError
	Program    string
}

// StartError is the system's reason. One that is not listed here is quoted.
type StartError string

// A program that is OnlyInFolder lacks the ./ in front.
const (
	NotInstalled  StartError = "not installed"
	OnlyInFolder  StartError = "only in its folder"
	NoFile        StartError = "no file"
	NoInterpreter StartError = "no interpreter"
	NoPermission  StartError = "no permission"
	WrongFormat   StartError = "wrong format"
)

// Success says that it ran, and ended with status 0.
func (e Exit) Success() bool {
	return e == Exit{}
}

// String is as the system puts it.
func (e Exit) String() string {
	switch {
	case e.NotStarted != "":
		return string(e.NotStarted)
	case e.Signal != "":
		return "signal: " + e.Signal
	}
	return fmt.Sprint("exit status ", e.Status)
}
