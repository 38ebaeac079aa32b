package commit

import (
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

func TestRules(t *testing.T) {
	calm, slander, down := scenarios.Slot{}, scenarios.Slot{Suspected: []string{"P2"}}, scenarios.Slot{Crashed: []string{"P2"}}
	for _, c := range []struct {
		request     string
		slot        scenarios.Slot
		story, want string
	}{
		{"2pc", calm, "P1 WAIT; P2 READY; P1 COMMIT; P2 COMMIT", ""},
		{"2pc", calm, "P1 COMMIT; P1 started; P1 COMMIT", ""},
		{"2pc", calm, "P1 COMMIT; P1 COMMIT", "forward"},
		{"3pc", calm, "P1 PRECOMMIT; P1 started; P1 READY", "forward"},
		{"3pc", calm, "P2 READY; P2 started; P2 READY; P2 PRECOMMIT", "forward"},
		{"3pc", calm, "P2 READY; P2 started; P2 PRECOMMIT", ""},
		{"3pc", calm, "P2 started; P2 READY; P2 READY; P2 PRECOMMIT", ""},
		{"3pc", calm, "P2 READY; P2 started; P2 READY; P1 started; P2 PRECOMMIT", ""},
		{"2pc vetoed by P2", calm, "P1 ABORT", ""},
		{"2pc vetoed by P2", calm, "P1 COMMIT", "votes"},
		{"2pc", down, "P1 COMMIT", "votes"},
		{"2pc", slander, "P1 COMMIT; P2 ABORT", "agreement"},
		{"3pc", calm, "P1 COMMIT; P2 ABORT", "agreement"},
		{"3pc", slander, "P1 COMMIT; P2 ABORT", ""},
		{"2pc", calm, "P1 ABORT", "abort"},
	} {
		request, _ := parseRequest(c.request)
		s := &scenarios.Scenario{Schedule: scenarios.Schedule{c.slot}, Servers: []scenarios.Server{{ID: "P1", Role: node}, {ID: "P2", Role: node}}}
		h := &scenarios.History{Operations: []*scenarios.Operation{{Client: "A", Number: 1, Slot: 1, Request: request}}}
		for i, line := range strings.Split(c.story, "; ") {
			server, state, _ := strings.Cut(line, " ")
			e := scenarios.Event{Server: server, At: time.Duration(i + 1), Slot: 1, Kind: scenarios.Started}
			if state != scenarios.Started {
				e.Kind, e.Fields = changeKind, scenarios.Fields{serialField: "A#1", stateField: state}
			}
			h.Events = append(h.Events, e)
		}
		if findings := append(check.All(Assignment.Rules, s, h), scenarios.Finding{}); findings[0].Rule != c.want {
			t.Errorf("%+v: got %+v", c, findings[0])
		}
	}
}
