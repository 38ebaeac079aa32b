package existing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/paced"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// Guess is the rule of a call that is missing, or that did not work as it was guessed.
const Guess = "calls"

const guessHint = "Correct the operation under calls: in submission.yaml, or write call: none for it. If the calls are right, the servers fail a calm run, and staff must give the grade."

// Bind finds the methods and fields of some operations. The caller may change what it gets.
func Bind(submission *runner.Submission, operations []calls.Operation) (map[string]*calls.Bound, *scenarios.Finding) {
	bound, err := submission.Protos().Bind(submission.Manifest, submission.Console.Calls, operations)
	if err != nil {
		return nil, &scenarios.Finding{Verdict: scenarios.Error, Rule: Guess, Message: "The calls in submission.yaml do not fit the .proto files.", Detail: err.Error(), Hint: guessHint}
	}
	return bound, nil
}

// Missing is the finding for an operation that has no method, where the clients' lines cannot be read either.
func Missing(submission *runner.Submission, operation string) *scenarios.Finding {
	finding := scenarios.Errorf(Guess, "Boneyard could not find the unary method for %s in the submission's .proto files.", operation)
	finding.Hint = "Name the method and its fields under calls: in submission.yaml, or give patterns for the clients' lines under console.replies."
	if submission.Protos().Problem != nil {
		finding.Detail = submission.Protos().Problem.Error()
	}
	return &finding
}

// Attempt is one way of running a probe.
type Attempt struct {
	Pace
	Servers []scenarios.Server
	// FirstNumber is that of a client's first request.
	FirstNumber int
}

// Probed is what a calm run has shown of how the servers answer. With a Halt, the calls cannot be relied on.
type Probed[H any] struct {
	Habits  H
	History *scenarios.History
	Halt    *scenarios.Finding
}

// Probe tries the guessed calls once for all scenarios, so that a wrong guess is never taken for a wrong protocol.
// It uses the course's usual servers, or a scenario's own if the submission cannot start those.
func Probe[H any](submission *runner.Submission, name string, usual, own []scenarios.Server, play func(Attempt) Probed[H]) Probed[H] {
	with := func(servers []scenarios.Server) Probed[H] {
		return paced.Once(submission.Console.Memory(), fmt.Sprint(name, servers), func() Probed[H] { return tryVariants(submission.Console, servers, play) })
	}
	probed := with(usual)
	if didNotRun(probed.Halt) {
		probed = with(own)
	}
	if probed.Halt == nil {
		return probed
	}
	halt := *probed.Halt
	isOwnFault := halt.Rule == "limit" || halt.Rule == "start" && !submission.Console.Drafted
	if halt.Verdict == scenarios.Fail && !isOwnFault {
		halt.Verdict, halt.Rule, halt.Hint = scenarios.Error, Guess, guessHint
		halt.Message = "A first run without faults did not work, so the calls or the commands may be wrong. " + halt.Message
	}
	probed.Halt = &halt
	return probed
}

func didNotRun(halt *scenarios.Finding) bool {
	return halt != nil && slices.Contains([]string{"start", "exit", "launcher"}, halt.Rule)
}

func isUnanswered(halt *scenarios.Finding) bool {
	return halt != nil && halt.Rule == "due" && !strings.Contains(halt.Detail, "Unimplemented")
}

// tryVariants reports the first failure, unless a variant works.
func tryVariants[H any](console *runner.Console, servers []scenarios.Server, play func(Attempt) Probed[H]) Probed[H] {
	both := paces(console)
	first := play(Attempt{both[0], servers, 1})
	if didNotRun(first.Halt) && console.CanOmitSlots() {
		console.Memory().Learn(func(h *paced.Habits) { h.NeedsSuspicions = true })
		other := play(Attempt{both[0], servers, 1})
		console.Memory().Learn(func(h *paced.Habits) { h.NeedsSuspicions = !didNotRun(other.Halt) })
		if !didNotRun(other.Halt) {
			first = other
		}
	}
	if !isUnanswered(first.Halt) {
		return first
	}
	fromZero := play(Attempt{both[0], servers, 0})
	if fromZero.Halt == nil {
		return fromZero
	}
	slow := play(Attempt{both[1], servers, 1})
	console.Memory().Learn(func(h *paced.Habits) { h.NeedsCourseSlots = h.NeedsCourseSlots || slow.Halt == nil })
	return slow
}

// Unexplained is the halt of a probe whose replies do not show what was written.
func Unexplained(what string, replies []calls.Reply) *scenarios.Finding {
	finding := scenarios.Failf(Guess, "No reply showed %s.", what)
	for _, reply := range replies[:min(len(replies), 10)] {
		finding.Detail += reply.Path + " gave " + reply.String() + "\n"
	}
	return &finding
}
