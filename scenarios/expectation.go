package scenarios

import "strconv"

// Expectation is something that a scenario's author demands beyond the assignment's rules. It is
// data, so that it can be written as Gherkin and as YAML. Its Kind says which fields count.
type Expectation struct {
	Kind Kind
	// Premise marks what a scenario aims at, but not every correct implementation does. A run waits
	// a little for it. If it does not hold, the expectations after it are not judged.
	Premise bool `json:",omitzero"`
	Client  string
	Slots   Span
	// Before is a slot.
	Before int
	OneOf  []string
	// Account names what a value belongs to, where an assignment has more than one.
	Account string
	// Subject is what it is about, such as a key, and Servers whom.
	Subject string
	Servers []string
	Rows    []Row
	// From Least to Most things of some kind are expected, such as those of Clients that get a result.
	Clients     []string `json:",omitzero"`
	Least, Most int      `json:",omitzero"`
	// Check judges one of the kind Custom.
	Check func(*Scenario, *History) *Finding `json:"-"`
}

// Kind is a kind of expectation. Assignments add their own to those here.
type Kind string

const (
	// Sees expects Rows to describe Client's operations. With one of Servers they describe that one's answers, where it has
	// given any. A row with a slot demands one.
	Sees Kind = "sees"
	// Answered expects all that is asked by the end of each of Slots to be answered by then.
	Answered Kind = "answered"
	// Unanswered expects no answer before slot Before: to Client, or to anyone if that is empty;
	// for what is asked in Slots, or at any time if that is zero.
	Unanswered Kind = "unanswered"
	// Joint counts the Clients whose last operation has the result Subject as OneOf.
	Joint Kind = "joint"
	// MessageBound counts the messages in Slots, or in all, that Servers, or all, send to other servers.
	MessageBound Kind = "messages"
	// Custom is a course's own Go step, whose text is Subject. Only a feature can hold it.
	Custom Kind = "custom"
)

// Row is what a client should see of an operation.
type Row struct {
	// Numbers picks operations by their place in the client's sequence. If no row has any, the
	// rows list every operation in order.
	Numbers Span
	// Cells holds by column the values that are acceptable. A missing column accepts any.
	Cells map[string][]string
}

// LostCell is what an operation has for each result if its server crashed before it answered.
const LostCell = "lost"

// Columns that every assignment's outputs have, beside those of its results.
const (
	// SlotColumn is the slot in which the first answer came.
	SlotColumn = "slot"
	// OperationColumn is the request's text.
	OperationColumn = "operation"
	// RoleColumn is what the server has answered as. Only some assignments have it.
	RoleColumn = "role"
)

// ExpectsAnswer says whether the scenario's expectations need an operation answered by the end of
// a slot. A run waits for such answers, so that the verdict does not depend on the machine's speed.
func (s *Scenario) ExpectsAnswer(op *Operation, slot int) bool {
	return s.Awaiting(op, slot) != nil
}

// Awaiting is the first expectation for which ExpectsAnswer holds, or nil.
func (s *Scenario) Awaiting(op *Operation, slot int) *Expectation {
	for place, e := range s.Expect {
		if e.Kind == Answered && e.Slots.Contains(slot) {
			return &s.Expect[place]
		}
		if e.WantsAnswerBy(op, slot) {
			return &s.Expect[place]
		}
	}
	return nil
}

// WantsAnswerBy says whether a slot is the last that the operation's row accepts.
func (e Expectation) WantsAnswerBy(op *Operation, slot int) bool {
	if e.Kind != Sees || e.Client != op.Client {
		return false
	}
	for i, row := range e.Rows {
		slots := row.Cells[SlotColumn]
		isRow := row.Numbers.Contains(op.Number) || row.Numbers == Span{} && i+1 == op.Number
		if isRow && len(slots) > 0 && slots[len(slots)-1] == strconv.Itoa(slot) {
			return true
		}
	}
	return false
}
