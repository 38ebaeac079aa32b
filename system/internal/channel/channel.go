// Package channel makes a perfect FIFO channel out of connections that may break. Within one
// connection gRPC keeps order and loses nothing, so it is enough to start each new connection from
// the first message without a receipt, and to drop what then comes twice.
package channel

import (
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/internal/channel/channelpb"
)

const (
	// receiptEvery is large because receipts only let the sender forget; delivery needs none.
	receiptEvery = 128
	maxPerFrame  = 256
)

// Sender is the sending end. It is pure, and not safe for concurrent use.
type Sender struct {
	From string
	Life uint64
	// unconfirmed holds the messages from number confirmed on.
	unconfirmed []*anypb.Any
	confirmed   uint64
	// written counts the messages that the present connection has been given, from number 0.
	written uint64
}

// Queue adds a message.
func (s *Sender) Queue(message *anypb.Any) {
	s.unconfirmed = append(s.unconfirmed, message)
}

// Next returns the frame to write to the connection, or nil if all is written.
func (s *Sender) Next() *channelpb.Frame {
	unwritten := s.unconfirmed[s.written-s.confirmed:]
	if len(unwritten) == 0 {
		return nil
	}
	frame := &channelpb.Frame{From: s.From, Life: s.Life, Offset: s.written, Messages: unwritten[:min(len(unwritten), maxPerFrame)]}
	s.written += uint64(len(frame.Messages))
	return frame
}

// Confirm forgets the messages that a receipt covers.
func (s *Sender) Confirm(receipt *channelpb.Receipt) {
	if receipt.Count <= s.confirmed || receipt.Count > s.confirmed+uint64(len(s.unconfirmed)) {
		return
	}
	s.unconfirmed = s.unconfirmed[receipt.Count-s.confirmed:]
	s.confirmed = receipt.Count
	s.written = max(s.written, s.confirmed)
}

// Rewind says that the connection broke, and that the next frame goes to a new one.
func (s *Sender) Rewind() {
	s.written = s.confirmed
}

// Receiver is the receiving end. It is pure, and not safe for concurrent use.
type Receiver struct {
	delivered, confirmed uint64
}

// NewReceiver starts at the first frame that it sees, which is not the sender's first if the
// receiver has been restarted.
func NewReceiver(first *channelpb.Frame) *Receiver {
	return &Receiver{delivered: first.Offset, confirmed: first.Offset}
}

// Take returns the frame's messages that are new, and now and then a receipt to send back.
func (r *Receiver) Take(frame *channelpb.Frame) ([]*anypb.Any, *channelpb.Receipt) {
	end := frame.Offset + uint64(len(frame.Messages))
	if frame.Offset > r.delivered || end <= r.delivered {
		return nil, nil
	}
	fresh := frame.Messages[r.delivered-frame.Offset:]
	r.delivered = end
	if r.delivered-r.confirmed < receiptEvery {
		return fresh, nil
	}
	r.confirmed = r.delivered
	return fresh, &channelpb.Receipt{Count: r.delivered}
}
