package scenarios

import "time"

// Past is what a server can know at some moment, by the chains of messages that have reached it. It
// has a Contact for each server, in the scenario's order. It is nil where messages are not followed.
type Past []Contact

// Contact is what a server can know of another. A time of 0 means never.
type Contact struct {
	// Heard is when the latest chain of messages from the other began.
	Heard time.Duration
	// RoundTrip is when the latest chain began that went from this server to the other, and came back.
	RoundTrip time.Duration
}
