package links

import (
	"flag"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/scenarios"
)

func init() { _ = flag.Set("rapid.seed", "1") }

type tracedMessage struct {
	scenarios.Link
	sent, arrived time.Duration
}

// reached gives the first moment at which each server can know of something that one had at some time.
func reached(messages []tracedMessage, origin string, since time.Duration) map[string]time.Duration {
	knows := map[string]time.Duration{origin: since}
	for range messages {
		for _, m := range messages {
			at, informed := knows[m.From]
			if before, known := knows[m.To]; informed && at <= m.sent && m.arrived > 0 && (!known || m.arrived < before) {
				knows[m.To] = m.arrived
			}
		}
	}
	return knows
}

func TestTheClocksFindExactlyTheChainsThatASearchDoes(t *testing.T) {
	ids := []string{"a", "b", "c", "d"}
	rapid.Check(t, func(t *rapid.T) {
		c := NewClocks([]scenarios.Server{{ID: "a"}, {ID: "b"}, {ID: "c"}, {ID: "d"}})
		var messages []tracedMessage
		var arrivals []func()
		const end = 50
		for now := time.Duration(1); now < end; now++ {
			if i := rapid.IntRange(0, 2*len(messages)).Draw(t, "message"); i < len(messages) && messages[i].arrived == 0 {
				messages[i].arrived = now
				arrivals[i]()
				continue
			}
			pair := rapid.Permutation(ids).Draw(t, "link")
			link := scenarios.Link{From: pair[0], To: pair[1]}
			if rapid.Bool().Draw(t, "at once") {
				c.Deliver(link, now)
				messages, arrivals = append(messages, tracedMessage{link, now, now}), append(arrivals, nil)
				continue
			}
			messages, arrivals = append(messages, tracedMessage{Link: link, sent: now}), append(arrivals, c.Send(link, now))
		}
		since := time.Duration(rapid.IntRange(1, end-1).Draw(t, "since"))
		for place, contact := range c.Past("a", end) {
			_, heard := reached(messages, ids[place], since)["a"]
			told, wasTold := reached(messages, "a", since)[ids[place]]
			_, cameBack := reached(messages, ids[place], told)["a"]
			if heard != (contact.Heard >= since) || (wasTold && cameBack) != (contact.RoundTrip >= since) {
				t.Fatalf("%s since %v: got %+v in %v", ids[place], since, contact, messages)
			}
		}
	})
}
