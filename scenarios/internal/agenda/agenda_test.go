package agenda

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
)

func op(text string, slot, turn int) scenarios.Step {
	return scenarios.Step{Request: scenarios.Request{Op: text}, Slot: slot, Turn: turn}
}

func twoSlots(clients ...scenarios.Client) *scenarios.Scenario {
	return &scenarios.Scenario{Schedule: make(scenarios.Schedule, 2), SlotLength: time.Second, Clients: clients}
}

// play answers everything at once, and writes each moment as slot:operations.
func play(s *scenarios.Scenario) string {
	var moments []string
	a := New(s)
	for slot := 1; slot <= s.HealingSlot(); slot++ {
		a.BeginSlot(slot)
		for asks := a.Next(); asks != nil; asks = a.Next() {
			moment := fmt.Sprint(slot, ":")
			for _, ask := range asks {
				moment += ask.Request.Op
				a.Answered(ask.Client)
			}
			moments = append(moments, moment)
		}
	}
	return strings.Join(moments, " ")
}

func TestWhoAsksWhen(t *testing.T) {
	wait := scenarios.Step{Wait: 740 * time.Millisecond}
	for want, clients := range map[string][]scenarios.Client{
		"1:a 1:bc 2:d": {{ID: "7", Steps: []scenarios.Step{op("b", 1, 2), op("d", 2, 1)}}, {ID: "8", Steps: []scenarios.Step{op("a", 1, 1), op("c", 1, 2)}}},
		"1:a 1:a 2:a":  {{ID: "7", Loop: true, Steps: []scenarios.Step{op("a", 0, 0), wait}}},
		"1:a 3:b":      {{ID: "7", Steps: []scenarios.Step{op("a", 0, 0), {Wait: scenarios.MaxDuration}, op("b", 0, 0)}}},
		"":             {{ID: "7", Loop: true, Steps: []scenarios.Step{{}}}, {ID: "8", Loop: true}},
	} {
		if got := play(twoSlots(clients...)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALoopWithoutWaitsEnds(t *testing.T) {
	s := twoSlots(scenarios.Client{ID: "7", Loop: true, Steps: []scenarios.Step{op("a", 0, 0)}})
	if Exceeds(s, 2*OperationsPerSlot) || !Exceeds(s, 2*OperationsPerSlot-1) {
		t.Errorf("asked for %d operations", strings.Count(play(s), "a"))
	}
}
