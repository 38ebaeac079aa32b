package scenarios

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"time"
)

// History is what the harness observed in one run. Times count from the run's start, on one
// monotonic clock.
type History struct {
	// Operations is in the order of their calls.
	Operations []*Operation `json:"operations"`
	// SlotStarts holds when each slot began.
	SlotStarts []time.Duration `json:"slot_starts"`
	Processes  []Process       `json:"processes"`
	// Events is in the order of their arrival.
	Events []Event `json:"events,omitempty"`
	// Incidents lists what went wrong within slots.
	Incidents []Incident `json:"incidents,omitempty"`
	// Hooks counts the calls that a course's hooks and debug calls have made, by their names.
	Hooks map[string]int `json:"hooks,omitempty"`
	// Fired says that a server sent enough messages to set off a Freeze.
	Fired    bool      `json:"-"`
	Messages []Message `json:"-"`
	// Cited has the Number of each message that a clue names.
	Cited []int `json:"-"`
	// Counted is the number of messages or answers that have counted towards a sweep's fault.
	Counted int `json:"-"`
	// Passages has the first messages between servers, in the order of their delivery.
	Passages []Passage `json:"-"`
	// Describe names a message and says what it holds. It is set if there are any.
	Describe func(Message) (name, content string) `json:"-"`
}

// Incident is a fault from the moment at which it took effect.
type Incident struct {
	Kind FaultKind     `json:"kind"`
	From []string      `json:"from"`
	To   []string      `json:"to,omitempty"`
	At   time.Duration `json:"at"`
	// Until is the last slot in which it lasts.
	Until int `json:"until"`
	// Pick is the fault's, if it has one. The incident is then for one link, and has the message's place among all
	// of that link since the fault's start, and its Message.Number.
	Pick    Pick `json:"pick,omitzero"`
	Place   int  `json:"place,omitempty"`
	Message int  `json:"-"`
}

// IsOf says whether a fault has caused it.
func (i Incident) IsOf(f Fault) bool {
	hasLinks := slices.Equal(i.To, f.To) || f.Picks() && len(i.To) == 1 && slices.Contains(f.To, i.To[0])
	return i.Kind == f.Kind && i.Until == f.Slots.Last && i.Pick == f.Pick && slices.Equal(i.From, f.From) && hasLinks
}

// Origin says who asked for an operation.
type Origin string

const (
	// FromClient marks the operations of the scenario's clients.
	FromClient Origin = "client"
	// FromServer marks a server's call to another tier, overheard on its link.
	FromServer Origin = "server"
	// FromAudit marks the harness's own last look at the state, after healing.
	FromAudit Origin = "audit"
)

// OpeningClient makes the harness's own first reads, where an assignment has any. Their origin is FromAudit.
const OpeningClient = "(start)"

// Operation is one request with every server's answer to it.
type Operation struct {
	Origin Origin `json:"origin"`
	Client string `json:"client"`
	// Number counts a client's operations from 1.
	Number int `json:"number"`
	Request
	Call time.Duration `json:"call"`
	// Slot is the slot in which it was first asked for.
	Slot int `json:"slot"`
	// Server is set if it was sent to that one alone, and Lost if that crashed before it answered.
	Server string `json:"server,omitempty"`
	Lost   bool   `json:"lost,omitempty"`
	// Repeats counts how often it was sent again after an attempt with an unknown outcome. Each such
	// attempt may have had its effect too.
	Repeats int `json:"repeats,omitempty"`
	// Timeouts counts the attempts that its client gave up, although their answer was due.
	Timeouts int `json:"timeouts,omitempty"`
	// Answers is in order of arrival.
	Answers []Answer `json:"answers"`
	// Errors holds, by server, the last error that came instead of an answer.
	Errors Fields `json:"errors,omitempty"`
	// Line is its line in a recorded history, which has neither numbers nor slots.
	Line int `json:"-"`
	// Past is, for a server's call, that of the server as it made the call.
	Past Past `json:"-"`
}

// Answer is one server's reply.
type Answer struct {
	From   string        `json:"from"`
	At     time.Duration `json:"at"`
	Slot   int           `json:"slot"`
	Result Fields        `json:"result"`
	// Role is what the server said that it answered as, such as primary or backup.
	Role string `json:"role,omitempty"`
	// Seq is the place that the server claims for the operation, or 0. It is never trusted.
	Seq int64 `json:"seq,omitempty"`
	// Flaw says why the reply breaks the contract, if it does.
	Flaw string `json:"flaw,omitempty"`
	Past Past   `json:"-"`
}

// AnswerOf is one server's first, or nil.
func (o *Operation) AnswerOf(server string) *Answer {
	for i := range o.Answers {
		if o.Answers[i].From == server {
			return &o.Answers[i]
		}
	}
	return nil
}

// First is the answer that the caller acted on, or nil.
func (o *Operation) First() *Answer {
	if len(o.Answers) == 0 {
		return nil
	}
	return &o.Answers[0]
}

const maxQuoted = 120

// String names the operation in a sentence.
func (o *Operation) String() string {
	text := o.Text
	if runes := []rune(text); len(runes) > maxQuoted {
		text = string(runes[:maxQuoted]) + "…"
	}
	if o.Line > 0 {
		return fmt.Sprintf("client %s's %q (line %d)", o.Client, text, o.Line)
	}
	if o.Client == OpeningClient {
		return fmt.Sprintf("the opening %q", text)
	}
	switch o.Origin {
	case FromServer:
		return fmt.Sprintf("server %s's %q", o.Client, text)
	case FromAudit:
		return fmt.Sprintf("the closing %q", text)
	default:
		return fmt.Sprintf("client %s's %q (#%d)", o.Client, text, o.Number)
	}
}

// Message is one gRPC message on a link.
type Message struct {
	// Number tells it from the other messages between servers.
	Number   int
	From, To string
	Method   string
	// Response is false for a message from the side that made the call.
	Response bool
	Size     int
	// Payload is nil for a message that was too large to keep.
	Payload []byte
	Slot    int
	Sent    time.Duration
	// Delivered is 0 if the message was still held when its call or the run ended.
	Delivered time.Duration
	// Held marks a message that had to wait for its link to open.
	Held bool
	// WhileFrozen marks a message whose sender had been frozen for longer than the grace period.
	WhileFrozen bool
}

// Process is what one server printed.
type Process struct {
	ID      string   `json:"id"`
	Command []string `json:"command"`
	Output  []Line   `json:"output"`
	// Status is the server's own summary, asked for when an answer was overdue.
	Status string `json:"status,omitempty"`
}

// Line is a line of output and the slot in which it was read.
type Line struct {
	Slot int    `json:"slot"`
	Text string `json:"text"`
}

// WriteLines writes history.jsonl: a line for each operation of a client, with its first answer.
func (h *History) WriteLines(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	for _, op := range h.Operations {
		if op.Origin == FromServer {
			continue
		}
		line := map[string]any{"client": op.Client, "op": op.Op, "call": op.Call}
		for name, value := range op.Args {
			line[name] = value
		}
		if op.Repeats > 0 {
			line["repeats"] = op.Repeats
		}
		if answer := op.First(); answer != nil {
			line["return"] = answer.At
			for name, value := range answer.Result {
				line[name] = value
			}
			if answer.Seq != 0 {
				line["seq"] = answer.Seq
			}
		}
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return buffered.Flush()
}
