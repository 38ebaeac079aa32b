package evidence

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

// Kind is what ended a build or a run early.
type Kind string

// A process ended, and the scenario had not killed it. Each of these has a Process and an Exit.
const (
	BuildFailed Kind = "build_failed"
	EndedEarly  Kind = "ended_early" // before it was ready
	Ended       Kind = "ended"       // in a Slot
	Killed      Kind = "killed"      // by a signal that programs do not send themselves
)

// A Process did not do its part within the time Waited.
const (
	BuildTimedOut Kind = "build_timed_out"
	NotListening  Kind = "not_listening"  // on the address in Subject
	NotReady      Kind = "not_ready"      // it listens, and the course's check does not hold
	NoControl     Kind = "no_control"     // it listens, and Control.Status gives the Error
	WrongProtocol Kind = "wrong_protocol" // it listens, and speaks the one in Subject
	Unresponsive  Kind = "unresponsive"   // to the steering method in Subject
	Unsteerable   Kind = "unsteerable"    // that method gave the Error
	EventsEnded   Kind = "events_ended"   // with the Error
)

// What the assignment says is Owed did not come.
const (
	Overdue       Kind = "overdue"       // within the time Waited
	Refused       Kind = "refused"       // every server that could be reached has ended the call with an error
	Unimplemented Kind = "unimplemented" // and each has said that it lacks the method
)

// The harness stopped it.
const (
	LimitReached   Kind = "limit_reached"
	Crowded        Kind = "crowded"     // it reached a limit only together with the submission's other runs
	OwnProgram     Kind = "own_program" // a server is, or may be, Boneyard itself, at the path in Subject
	TooManyReplies Kind = "too_many_replies"
	OutOfTime      Kind = "out_of_time"
	Interrupted    Kind = "interrupted"
	HarnessError   Kind = "harness_error"
	ScriptFailed   Kind = "script_failed" // the course's, with the Error
)

// It could not be set up.
const (
	NoCommand       Kind = "no_command"       // for the roles in Subject
	OtherAssignment Kind = "other_assignment" // the submission is for the one in Subject
	TooLong         Kind = "too_long"         // the scenario has more operations than the Limit
	NotLaunched     Kind = "not_launched"     // the launcher did not start the member in Subject
	Misplaced       Kind = "misplaced"        // the config cannot go where the manifest says
	NoInterception  Kind = "no_interception"  // the kernel cannot follow a launcher
	NoOwnNetwork    Kind = "no_own_network"   // for the fixed port in Subject
	WrongCalls      Kind = "wrong_calls"      // those of the manifest do not fit its .proto, by the Error
	NoJDK           Kind = "no_jdk"           // of the release in Subject
	NeverInTime     Kind = "never_in_time"    // no start was ready by T
)

// Halt is the first thing that ended a run. Its Kind says which other fields are set.
type Halt struct {
	Kind    Kind
	Subject string
	Process *Process
	Exit    Exit
	Limit   Limit
	Slot    int
	Moment  time.Duration
	// Waited comes after CalmSlots of healing, if there were any.
	Waited    time.Duration
	CalmSlots int
	// Error is quoted from a server or from the system, and Status is its gRPC code.
	Error, Status string
	// Owed is quoted from the assignment. Operation is the one that lacks an answer, and Probe a read that the harness tried.
	Owed             string
	Operation, Probe *scenarios.Operation
	// Client is a console client that was run although a server did not listen. Children are the commands that a launcher started.
	Client   *Process
	Children [][]string
}

// Err lets a halt travel to the end of its run.
func (h *Halt) Err() error {
	return haltError{h}
}

type haltError struct {
	halt *Halt
}

func (e haltError) Error() string {
	return string(e.halt.Kind)
}

// HaltOf gives the halt for the error that ended a run, or nil. The context is that of the run's caller.
func HaltOf(ctx context.Context, err error) *Halt {
	var halted haltError
	switch {
	case err == nil:
		return nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return &Halt{Kind: OutOfTime}
	case ctx.Err() != nil:
		return &Halt{Kind: Interrupted}
	case errors.As(err, &halted):
		return halted.halt
	}
	return &Halt{Kind: HarnessError, Error: err.Error()}
}

// Is may be asked of a nil halt.
func (h *Halt) Is(kinds ...Kind) bool {
	return h != nil && slices.Contains(kinds, h.Kind)
}

// IsFailedStart says whether a server never became ready.
func (h *Halt) IsFailedStart() bool {
	return h.Is(EndedEarly, NotListening, NotReady, NoControl, WrongProtocol)
}

// IsOfProcess says whether a process failed to build, to start or to stay up. Only then can its toolchain be the cause.
func (h *Halt) IsOfProcess() bool {
	return h.IsFailedStart() || h.Is(BuildFailed, Ended)
}

// Limit is one of Boneyard's.
type Limit struct {
	Resource Resource
	// Amount is in megabytes for memory, and else a count.
	Amount int
}

// Resource is what a Limit bounds.
type Resource string

// The Error of a halt says how a folder was too full.
const (
	Memory    Resource = "memory"
	Processes Resource = "processes"
	Threads   Resource = "threads"
	Output    Resource = "output"
	Folder    Resource = "folder"
)
