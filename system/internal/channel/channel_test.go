package channel

import (
	"strconv"
	"testing"

	"google.golang.org/protobuf/types/known/anypb"
	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/system/internal/channel/channelpb"
)

func TestEveryMessageArrivesOnceAndInOrderAcrossBrokenConnections(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var (
			sender          Sender
			receiver        Receiver
			wire, dying     []*channelpb.Frame
			sent, delivered int
		)
		deliver := func(frames *[]*channelpb.Frame, loseReceipt bool) {
			if len(*frames) == 0 {
				return
			}
			messages, receipt := receiver.Take((*frames)[0])
			*frames = (*frames)[1:]
			for _, message := range messages {
				if message.TypeUrl != strconv.Itoa(delivered) {
					t.Fatalf("got message %s, want %d", message.TypeUrl, delivered)
				}
				delivered++
			}
			if receipt != nil && !loseReceipt {
				sender.Confirm(receipt)
			}
		}
		write := func() {
			for frame := sender.Next(); frame != nil; frame = sender.Next() {
				wire = append(wire, frame)
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"send": func(t *rapid.T) {
				for range rapid.IntRange(1, 300).Draw(t, "count") {
					sender.Queue(&anypb.Any{TypeUrl: strconv.Itoa(sent)})
					sent++
				}
			},
			"write":                           func(*rapid.T) { write() },
			"deliver":                         func(t *rapid.T) { deliver(&wire, rapid.Bool().Draw(t, "lose receipt")) },
			"deliver from the old connection": func(*rapid.T) { deliver(&dying, false) },
			"break": func(*rapid.T) {
				wire, dying = nil, wire
				sender.Rewind()
			},
		})
		for write(); len(wire) > 0; {
			deliver(&wire, false)
		}
		if delivered != sent {
			t.Fatalf("delivered %d of %d", delivered, sent)
		}
	})
}

func TestReceiptsKeepTheSendersQueueShort(t *testing.T) {
	var sender Sender
	var receiver Receiver
	for range 10 * receiptEvery {
		sender.Queue(&anypb.Any{})
		if _, receipt := receiver.Take(sender.Next()); receipt != nil {
			sender.Confirm(receipt)
		}
		if len(sender.unconfirmed) >= receiptEvery {
			t.Fatalf("the sender keeps %d delivered messages", len(sender.unconfirmed))
		}
	}
}
