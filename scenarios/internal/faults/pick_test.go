package faults

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func picking(kind scenarios.FaultKind) *Links {
	return inSlotOne(scenarios.Fault{Kind: kind, From: []string{"4"}, To: []string{"5", "6"}, Pick: scenarios.Pick{Name: "Accept", Place: 2}})
}

func TestAPickCountsOnlyItsOwnNameOnEachLink(t *testing.T) {
	for kind, later := range map[scenarios.FaultKind]State{scenarios.Hold: Held, scenarios.Defer: Open} {
		l := picking(kind)
		for i, step := range []struct {
			to, name string
			want     State
		}{
			{"5", "Accept", Open}, {"5", "Ping", Open}, {"6", "Accept", Open}, {"5", "Accept", Held}, {"6", "Ping", Open}, {"5", "Accept", later},
		} {
			got, fired := l.Carry("4", step.to, Message{Number: i + 1, Names: []string{step.name}})
			if got != step.want || (fired != nil) != (i == 3) || fired != nil && (fired.Place != 3 || fired.Message != 4) {
				t.Errorf("%s, message %d: got %v and %+v", kind, i+1, got, fired)
			}
		}
		again, _ := l.Carry("4", "5", Message{Number: 4, Names: []string{"Accept"}})
		if again != Held || l.IsReliable("4", "5") || !l.IsReliable("4", "6") || l.Entry("4", "5") != later {
			t.Errorf("%s: the message is not kept, or its link can still make an answer due", kind)
		}
		l.BeginSlot(2)
		if !l.IsReliable("4", "5") {
			t.Errorf("%s outlasts its slot", kind)
		}
	}
}

func TestAPickMayComeAtOnceOrNever(t *testing.T) {
	s := picking(scenarios.Defer).scenario
	s.Faults = []scenarios.Fault{{Kind: scenarios.Defer, Slots: scenarios.Span{First: 1, Last: 1}, From: []string{"4"}, To: []string{"5"}, Pick: scenarios.Pick{Place: 9}}}
	if Worst(s, 1, 0).IsOpen("4", "5") || !Best(s, 1).IsOpen("4", "5") {
		t.Error("the foreseen links do not enclose all runs")
	}
}

func TestAMessageThatIsHeldBackOutlivesItsSender(t *testing.T) {
	l := New(&scenarios.Scenario{Servers: []scenarios.Server{{ID: "4"}, {ID: "5"}}, Schedule: scenarios.Schedule{{}, {Crashed: []string{"4"}}}})
	l.BeginSlot(1)
	l.Start(scenarios.Fault{Kind: scenarios.Defer, Slots: scenarios.Span{First: 1, Last: 1}, From: []string{"4"}, To: []string{"5"}, Pick: scenarios.Pick{Place: 1}})
	before, _ := l.Carry("4", "5", Message{Number: 1})
	l.BeginSlot(2)
	after, _ := l.Carry("4", "5", Message{Number: 1})
	if before != Held || after != Open || l.Up("4") {
		t.Error(before, after)
	}
}
