package scenarios

import "time"

// Event is something that a server says has happened in it. At and Slot are when the harness
// heard of it, which may be later. The last events before a kill may never be heard of.
type Event struct {
	Server string        `json:"server"`
	At     time.Duration `json:"at"`
	Slot   int           `json:"slot"`
	Kind   string        `json:"kind"`
	Fields Fields        `json:"fields,omitempty"`
	// Text says it in a few words.
	Text string `json:"text,omitempty"`
	// Flaw says why it breaks the contract, if it does.
	Flaw string `json:"flaw,omitempty"`
	Past Past   `json:"-"`
}

// Started is the kind of the harness's own event that comes before those of each life of a server.
const Started = "started"

func (e Event) String() string {
	return e.Text
}

// Mention returns the event's.
func (e Event) Mention() Mention {
	return Mention{e.Server, e.At}
}
