package trial

import (
	"slices"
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

func TestOnlyTheLateMessageBehindAWrongAnswerIsCited(t *testing.T) {
	s := &scenarios.Scenario{Servers: []scenarios.Server{{ID: "1"}, {ID: "2"}, {ID: "3"}}, Schedule: scenarios.Schedule{{Frozen: []string{"2", "3"}}, {}}}
	for _, c := range []struct {
		asked time.Duration
		want  string
		cited []int
	}{
		{12, "The scenario held Accept from 1 to 3. It was sent in slot 1, and arrived in slot 2. Server 3 then sent Ack back", []int{3, 4}},
		{23, "", nil},
	} {
		op := &scenarios.Operation{Client: "7", Call: c.asked, Answers: []scenarios.Answer{{From: "1", At: 30}}}
		h := &scenarios.History{SlotStarts: []time.Duration{10, 20}, Operations: []*scenarios.Operation{op}, Messages: []scenarios.Message{
			{Number: 1, From: "1", To: "2", Method: "Hello", Slot: 1, Sent: 11, Held: true},
			{Number: 2, From: "1", To: "3", Method: "Hello", Slot: 1, Sent: 11, Delivered: 21, Held: true},
			{Number: 3, From: "1", To: "3", Method: "Accept", Slot: 1, Sent: 13, Delivered: 22, Held: true},
			{Number: 4, From: "3", To: "1", Method: "Ack", Slot: 2, Sent: 24, Delivered: 25},
		}}
		got := strings.Join(findClues(s, h, scenarios.Failf("linearizable", "%s", op)), "")
		if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") || !slices.Equal(h.Cited, c.cited) {
			t.Errorf("got %q, citing %v", got, h.Cited)
		}
	}
}
