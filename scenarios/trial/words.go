package trial

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// describeHalt puts one into words. The scenario and the history are needed only for a halt within a run.
func describeHalt(h *evidence.Halt, s *scenarios.Scenario, history *scenarios.History) scenarios.Finding {
	alone := verdict.Decide([]verdict.Attempt{{Experiment: verdict.Experiment{Once: true}, Run: evidence.Run{Halt: h}}}).Outcome
	f := scenarios.Finding{Verdict: alone.Verdict, Rule: alone.Cause.Rule, Message: sentenceFor(h, s), Hint: hints[h.Kind]}
	if h.Process != nil {
		f.Process = h.Process.ID
	}
	if h.Process != nil && !h.Is(evidence.LimitReached) {
		f.Detail = quote(h.Process)
	}
	if h.Client != nil {
		f.Detail += "\n" + titleOf(h.Client) + " was run all the same.\n" + quote(h.Client)
	}
	for _, child := range h.Children {
		f.Detail += "\nit started: " + textfile.Shorten(strings.Join(child, " "), 300)
	}
	if h.Is(evidence.ScriptFailed, evidence.WrongCalls) {
		f.Detail = h.Error
	}
	if h.Owed != "" {
		f.Detail = describeWait(h, s, history)
	}
	if h.Operation != nil {
		f.Blame(h.Operation)
	}
	f.Moment = h.Moment
	return f
}

var hints = map[evidence.Kind]string{
	evidence.Killed:        "Look for a lack of memory, or for a job that ends processes. Then run it again.",
	evidence.Unimplemented: "Implement the method, and register its service with your gRPC server.",
	evidence.WrongProtocol: "Use insecure credentials. In ASP.NET Core, listen on http:// and set Protocols to HttpProtocols.Http2.",
	evidence.OwnProgram:    "If students may run that copy, pass --expose with its folder. If not, set the grade with boneyard override.",
	evidence.NotLaunched:   "Check launcher, console.workdir and console.config in submission.yaml, or give the servers' commands under run.",
	evidence.NoJDK:         "Install one in /usr/lib/jvm or /opt.",
	evidence.NoOwnNetwork:  "Run it on Linux, on a machine where boneyard doctor finds that servers are isolated.",
	evidence.ScriptFailed:  "Mend the script. If a reply is at fault, the script can say so with client.wrong.",
	evidence.NeverInTime:   "Raise console.startup_ms.",
}

// sentences has one for each kind that sentenceFor does not word itself.
var sentences = map[evidence.Kind]string{
	evidence.BuildFailed:     "The build failed: {exit}.",
	evidence.EndedEarly:      "{who} ended before it was ready: {exit}.",
	evidence.Ended:           "{who} ended in {slot}: {exit}.",
	evidence.Killed:          "{who} was killed from outside: {exit}.",
	evidence.BuildTimedOut:   "The build did not end within {waited}.",
	evidence.NotListening:    "{who} did not listen on {subject} within {waited}.",
	evidence.NotReady:        "{who} listens, but was not ready by the course's check within {waited}.",
	evidence.NoControl:       "{who} listens, but does not answer Control.Status as plain-text gRPC: {error}.",
	evidence.WrongProtocol:   "{who} speaks {subject} on its port, and must speak gRPC, which is HTTP/2, in clear text.",
	evidence.Unresponsive:    "{who} did not answer {subject} within {waited}; it must, even while frozen or busy.",
	evidence.Unsteerable:     "{who} answered {subject} with {error}.",
	evidence.EventsEnded:     "{who} ended its stream of events (see Watch in the contract): {error}.",
	evidence.Crowded:         "The submission's scenarios reached a limit together.",
	evidence.OwnProgram:      "A server is Boneyard's own program, or cannot be read ({subject}), so the submission is held for review.",
	evidence.TooManyReplies:  "Client {subject} printed more than {amount} replies; give its script some waits.",
	evidence.OutOfTime:       "The time for this submission ran out first.",
	evidence.Interrupted:     "The run was interrupted.",
	evidence.HarnessError:    "Boneyard could not run it: {error}.",
	evidence.NoCommand:       "The submission has no command for the role {subject}.",
	evidence.OtherAssignment: "The submission is for {subject}, and this scenario is not.",
	evidence.TooLong:         "The clients would ask for more than {amount} operations; use fewer slots, or add waits.",
	evidence.NotLaunched:     "Boneyard could not find {subject} among the programs that the launcher started.",
	evidence.Misplaced:       "The config and the scripts cannot go where submission.yaml says: {error}.",
	evidence.NoInterception:  "This machine cannot follow a launcher: {error}.",
	evidence.NoJDK:           "The submission asks for Java {subject}, and this machine has no JDK that is so new.",
	evidence.NoOwnNetwork:    "The servers listen on fixed ports, such as {subject}, so each needs a network of its own.",
	evidence.WrongCalls:      "The calls in the manifest do not fit the submission's .proto.",
	evidence.ScriptFailed:    "The course's script has failed.",
	evidence.NeverInTime:     "The servers were not ready by T in any start.",
}

var limits = map[evidence.Resource]string{
	evidence.Memory:    "The submission used more than {amount} MB of memory.",
	evidence.Processes: "The submission ran more than {amount} processes.",
	evidence.Threads:   "A process of the submission had more than {amount} threads.",
	evidence.Output:    "{who} printed more than 64 MB or {amount} lines.",
	evidence.Folder:    "The submission filled its folder: {error}.",
}

var startErrors = map[evidence.StartError]string{
	evidence.OnlyInFolder:  "{program} is not on PATH; write ./{program} for the file in the submission's folder",
	evidence.NotInstalled:  "{program} is not installed, or not on PATH",
	evidence.NoPermission:  "{program} may not be executed; run chmod +x on it, or name its interpreter first",
	evidence.NoInterpreter: "{program} names an interpreter that does not exist; check its #! line, and that its lines do not end in CRLF",
	evidence.NoFile:        "{program} does not exist; check the path, and that the build makes it",
	evidence.WrongFormat:   "{program} is not a program for this machine; a script needs a #! line",
}

func sentenceFor(h *evidence.Halt, s *scenarios.Scenario) string {
	sentence := sentences[h.Kind]
	switch {
	case h.Is(evidence.Unimplemented) && h.Subject != "":
		return fmt.Sprintf("The method %s is not implemented.", textfile.Shorten(h.Subject, 200))
	case h.Is(evidence.EventsEnded, evidence.Unsteerable, evidence.NoControl) && h.Status == codes.Unimplemented.String():
		sentence = "{who} does not implement the method {subject} ({error})."
	case h.Owed != "":
		return h.Owed
	case h.Is(evidence.LimitReached):
		sentence = limits[h.Limit.Resource]
	case h.Exit.NotStarted != "":
		sentence = "{who} could not be started: " + cmp.Or(startErrors[h.Exit.NotStarted], "{exit}") + "."
	case h.Is(evidence.Ended):
		sentence = strings.Replace(sentence, "{slot}", s.SlotName(h.Slot), 1)
	}
	return strings.NewReplacer(
		"{who}", titleOf(h.Process),
		"{subject}", textfile.Shorten(h.Subject, 200),
		"{exit}", h.Exit.String(),
		"{program}", h.Exit.Program,
		"{waited}", h.Waited.String(),
		"{error}", strings.TrimRight(h.Error, ".!"),
		"{amount}", strconv.Itoa(h.Limit.Amount),
	).Replace(sentence)
}

func titleOf(p *evidence.Process) string {
	switch {
	case p == nil:
		return ""
	case p.ID == "":
		return "The " + p.Role
	case p.Role == evidence.ClientRole:
		return "Client " + p.ID
	}
	return fmt.Sprintf("Server %s (%s)", p.ID, p.Role)
}

// quote gives a command and its last output.
func quote(p *evidence.Process) string {
	words := slices.Clone(p.Command)
	for i, word := range words {
		if word == "" || strings.ContainsAny(word, " \t\n\"'") {
			words[i] = strconv.Quote(word)
		}
	}
	text := "command: " + strings.Join(words, " ")
	if len(p.Output) == 0 {
		return text + "\nIt printed nothing."
	}
	text += "\nlast output:"
	for _, line := range p.LastLines() {
		// The bar keeps a line from passing for a command to a CI system.
		text += "\n  | " + line.Text
	}
	return text
}

// describeWait says how long an answer was awaited, and what the servers said instead.
func describeWait(h *evidence.Halt, s *scenarios.Scenario, history *scenarios.History) string {
	var lines []string
	waited := h.Waited.Round(time.Millisecond)
	switch {
	case h.Is(evidence.Unimplemented):
		lines = append(lines, h.Owed, "Every server that could be reached says that it does not have the method.")
	case h.Is(evidence.Refused):
		lines = append(lines, "Every server that could be reached has refused the call.")
	case h.CalmSlots > 0:
		lines = append(lines, fmt.Sprintf("Boneyard let %d calm slots pass, and then waited %v.", h.CalmSlots, waited))
	case waited > 0:
		lines = append(lines, fmt.Sprintf("Boneyard waited %v.", waited))
	}
	lines = append(lines, refusalsOf(h.Operation, "")...)
	if h.Probe != nil {
		lines = append(lines, refusalsOf(h.Probe, fmt.Sprintf("Boneyard tried %q, and ", h.Probe.Text))...)
	}
	for _, p := range cmp.Or(history, &scenarios.History{}).Processes {
		if p.Status != "" {
			lines = append(lines, fmt.Sprintf("status of %s (%s): %s", p.ID, s.Server(p.ID).Role, p.Status))
		}
	}
	return strings.Join(lines, "\n")
}

func refusalsOf(op *scenarios.Operation, opening string) (lines []string) {
	if op == nil {
		return nil
	}
	for _, id := range slices.Sorted(maps.Keys(op.Errors)) {
		lines = append(lines, fmt.Sprintf("%sserver %s ended the call with %s", opening, id, op.Errors[id]))
	}
	return lines
}
