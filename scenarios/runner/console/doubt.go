package console

import (
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"google.golang.org/grpc/codes"
)

// probeFailed begins the finding of a calm start that cannot tell a wrong guess from a wrong program.
const probeFailed = "A first run without faults did not work. "

const (
	callsHint = "Correct the operation under calls: in submission.yaml, or write call: none for it."
	staffHint = " If the fault is the program's, keep a patch beside the submission, or set its grade with boneyard override."
)

func doubt(message, detail, hint string) *scenarios.Finding {
	return &scenarios.Finding{Verdict: scenarios.Error, Rule: Guess, Message: message, Detail: detail, Hint: hint}
}

// Unexplained is the Doubt of a probe whose replies do not show what was written.
func Unexplained(what string, replies []calls.Reply) *scenarios.Finding {
	detail := ""
	for _, reply := range replies[:min(len(replies), 10)] {
		detail += reply.Path + " gave " + reply.String() + "\n"
	}
	return doubt(probeFailed+"No reply showed "+what+".", detail, "Compare the replies with the fields under calls: in submission.yaml."+staffHint)
}

// IgnoresStart is the Doubt of a probe whose servers do not keep to the config's slots.
func IgnoresStart() *scenarios.Finding {
	hint := "Look at how they read the T and D lines. They must begin slot 1 at T." + staffHint
	return doubt(probeFailed+"The servers seem to ignore the start time T.", "", hint)
}

// BeganEarly says whether the servers called each other clearly before T.
func (o Outcome) BeganEarly() bool {
	return slices.ContainsFunc(o.History.Messages, func(m scenarios.Message) bool { return m.Slot == 0 && m.Sent < o.firstSlot()-time.Second/2 })
}

func (o Outcome) firstSlot() time.Duration {
	return append(slices.Clone(o.History.SlotStarts), 0)[0]
}

// doubtOf explains a halt that a wrong guess may have caused, or gives nil.
func doubtOf(o Outcome, isDrafted bool) *scenarios.Finding {
	const commandsHint = "Check launcher, run, console.workdir and console.config in submission.yaml."
	switch {
	case o.Halt.Is(evidence.Overdue) && o.Halt.Status == codes.Unimplemented.String():
		return doubt(probeFailed+"The servers do not have the method that was guessed.", "", callsHint)
	case o.Halt.Is(evidence.Overdue) && o.BeganEarly():
		return IgnoresStart()
	case o.Halt.Is(evidence.Overdue):
		hint := "Read what the servers printed. If they did not understand the request, correct it under calls: in submission.yaml."
		return doubt(probeFailed+"The servers did not answer.", "", hint+staffHint)
	case o.Halt.Is(evidence.Ended):
		return doubt(probeFailed+"A server crashed.", "", "Its last output may name the line of the config, or the request, that it could not read."+staffHint)
	case !isDrafted:
		return nil
	case o.Halt.Is(evidence.EndedEarly):
		return doubt(probeFailed+"A server ended as it started.", "", "Its last output may say what it lacks. "+commandsHint+staffHint)
	case o.Halt.IsFailedStart():
		return doubt(probeFailed+"A server did not serve gRPC at its address in the config.", "", "It may wait for input, or use a fixed port. "+commandsHint+staffHint)
	}
	return nil
}
