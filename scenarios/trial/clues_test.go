package trial

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

func TestEachClueComesOnlyFromItsOwnSigns(t *testing.T) {
	s := &scenarios.Scenario{Servers: []scenarios.Server{{ID: "1"}, {ID: "2"}, {ID: "3"}}, Schedule: scenarios.Schedule{{Frozen: []string{"3"}}, {}}}
	repeat := func(payload func(i int) string) (all []scenarios.Message) {
		for i := range 150 {
			all = append(all, scenarios.Message{From: "1", To: "2", Method: "/P/Prepare", Payload: []byte(payload(i)), Slot: 2, Sent: 30})
		}
		return all
	}
	printed := []scenarios.Process{{ID: "2", Output: []scenarios.Line{{Text: "KeyError: 7"}, {Text: "ok"}, {Text: "KeyError: 8"}, {Text: "KeyError: 9"}}}}
	for want, h := range map[string]scenarios.History{
		"Server 2 printed an error like this 3 times: KeyError: 9": {Processes: printed},
		"150 different messages, most of them Prepare":             {Messages: repeat(strconv.Itoa)},
		"": {Messages: repeat(func(int) string { return "heartbeat" })},
		"Server 2 was running, but it sent nothing more after Accept from 1": {Messages: []scenarios.Message{{From: "1", To: "2", Method: "/P/Accept", Slot: 2, Sent: 21, Delivered: 22}}},
		"was Commit from 1 to 3. It was sent in slot 1, and never arrived":   {Messages: []scenarios.Message{{From: "1", To: "3", Method: "/P/Commit", Slot: 1, Sent: 11, Held: true}}},
	} {
		h.SlotStarts = []time.Duration{10, 20}
		got := findClues(s, &h, scenarios.Finding{Rule: "due"})
		if len(got) != min(1, len(want)) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAServerThatEndedTheCallWithAnErrorIsNotSilent(t *testing.T) {
	s := &scenarios.Scenario{Servers: []scenarios.Server{{ID: "1"}, {ID: "4"}}}
	h := &scenarios.History{SlotStarts: []time.Duration{0}, Messages: []scenarios.Message{{From: "4", To: "1", Method: "Swap", Sent: 1, Delivered: 2}}}
	h.Describe = func(m scenarios.Message) (string, string) { return m.Method, "" }
	if silentServer(s, h) == "" {
		t.Error("the silent server was not found")
	}
	h.Operations = []*scenarios.Operation{{Errors: scenarios.Fields{"1": "Unimplemented"}}}
	if silentServer(s, h) != "" {
		t.Error(silentServer(s, h))
	}
}
