package vsync

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/system/api/vsyncpb"
)

// breach tells a story of P1, P2 and P3, of whom P1 is crashed in slot 2. P2 was given a and b, and P1 c.
func breach(story string) string {
	s := &scenarios.Scenario{Schedule: scenarios.Schedule{{}, {Crashed: []string{"P1"}}}}
	h, ops := &scenarios.History{SlotStarts: []time.Duration{0, 100}}, map[string]*scenarios.Operation{}
	for i, text := range []string{"a", "b", "c"} {
		ops[text] = &scenarios.Operation{Client: "A", Number: i + 1, Request: newRequest(text), Server: []string{"P2", "P2", "P1"}[i]}
		h.Operations, s.Servers = append(h.Operations, ops[text]), append(s.Servers, scenarios.Server{ID: fmt.Sprint("P", i+1), Role: node})
		h.Events = append(h.Events, scenarios.Event{Server: s.Servers[i].ID, Slot: 1, Kind: scenarios.Started})
	}
	for i, line := range strings.Split("P1 1 P1 P2 P3; P2 1 P1 P2 P3; P3 1 P1 P2 P3; "+story, "; ") {
		words, event := strings.Fields(line), &vsyncpb.Event{}
		switch words[1] {
		case sent:
			event.Kind = &vsyncpb.Event_Sent{Sent: messageOf(ops[words[2]])}
		case "got":
			event.Kind = &vsyncpb.Event_Delivered{Delivered: messageOf(ops[words[2]])}
		default:
			event.Kind = &vsyncpb.Event_Installed{Installed: &vsyncpb.View{Number: int64(words[1][0] - '0'), Members: words[2:]}}
		}
		e := (&driver{scenario: s}).Event(event)
		if words[1] == scenarios.Started {
			e = scenarios.Event{Kind: scenarios.Started}
		}
		e.Server, e.At, e.Slot = words[0], time.Duration(i+1), 2
		h.Events = append(h.Events, e)
	}
	if findings := check.All(Assignment.Rules, s, h); findings != nil {
		return findings[0].Rule
	}
	return ""
}

func TestRules(t *testing.T) {
	for story, want := range map[string]string{
		"P2 sent a; P2 got a; P3 got a; P2 2 P2 P3; P3 2 P2 P3": "",
		"P1 sent c; P1 got c; P2 2 P2 P3; P3 2 P2 P3":           "",
		"P1 2 P1 P2 P3; P2 2 P2 P3; P3 2 P2 P3":                 "",
		"P1 started; P2 2 P1 P2 P3; P1 2 P1 P2 P3":              "",
		"P2 2 P1 P2 P3; P1 started; P1 2 P1 P2 P3":              "views",
		"P2 3 P2 P3":                                  "views",
		"P2 2 P2":                                     "views",
		"P2 2 P2 P3; P3 2 P1 P2 P3":                   "views",
		"P2 2 P2 P9":                                  "contract",
		"P2 sent a; P3 got a; P3 got a":               "delivery",
		"P3 sent a":                                   "delivery",
		"P2 sent a; P3 2 P2 P3; P3 got a":             "sending-view",
		"P2 sent a; P2 sent b; P3 got b":              "fifo",
		"P1 sent c; P2 got c; P2 2 P2 P3; P3 2 P2 P3": "atomicity",
	} {
		if got := breach(story); got != want {
			t.Errorf("%s: got %q, want %q", story, got, want)
		}
	}
}
