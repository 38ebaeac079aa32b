package faults

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func inSlotOne(fault scenarios.Fault) *Links {
	l := New(&scenarios.Scenario{Servers: []scenarios.Server{{ID: "1", Role: "x"}, {ID: "4"}, {ID: "5"}, {ID: "6"}}})
	l.BeginSlot(1)
	fault.Slots = scenarios.Span{First: 1, Last: 1}
	l.Start(fault)
	return l
}

func TestEachFaultTouchesItsOwnLinksUntilItsSlotEnds(t *testing.T) {
	links := [][2]string{{"4", "5"}, {"5", "4"}, {"4", "6"}, {"7", "5"}, {"7", "6"}, {"7", "1"}}
	for kind, want := range map[scenarios.FaultKind][]State{
		scenarios.Hold:      {Held, Open, Open, Open, Open, Open},
		scenarios.Partition: {Held, Held, Open, Open, Open, Open},
		scenarios.Cut:       {Down, Down, Open, Open, Open, Open},
		scenarios.Delay:     {Open, Open, Open, Open, Open, Open},
		scenarios.Reach:     {Open, Open, Open, Open, Held, Open},
	} {
		fault := scenarios.Fault{Kind: kind, From: []string{"4"}, To: []string{"5"}}
		if kind == scenarios.Reach {
			fault.From = []string{"7"}
		}
		for i, link := range links {
			l := inSlotOne(fault)
			during := l.State(link[0], link[1])
			if l.BeginSlot(2); during != want[i] || l.State(link[0], link[1]) != Open {
				t.Errorf("%s on %v: %v, then %v", kind, link, during, l.State(link[0], link[1]))
			}
		}
	}
}

func TestAFreezeLetsExactlyItsCountOfServerMessagesPass(t *testing.T) {
	l := inSlotOne(scenarios.Fault{Kind: scenarios.Freeze, From: []string{"4"}, Count: 2})
	for i, step := range []struct {
		from, to string
		want     State
	}{{"4", "5", Open}, {"4", "7", Open}, {"4", "1", Open}, {"5", "4", Open}, {"4", "6", Held}, {"5", "4", Held}, {"4", "7", Held}, {"5", "6", Open}} {
		if got, _ := l.Carry(step.from, step.to, Message{}); got != step.want || l.Fired() != (i >= 4) {
			t.Errorf("message %d: got %v, fired %t", i, got, l.Fired())
		}
	}
}

func TestAStopAtOnceLetsItsLastMessageOrAnswerPass(t *testing.T) {
	l := inSlotOne(scenarios.Fault{Kind: scenarios.Crash, From: []string{"4"}, Count: 2, Trigger: scenarios.AfterMessage})
	_, early := l.Carry("4", "5", Message{})
	state, fired := l.Carry("4", "6", Message{})
	if early != nil || state != Open || fired == nil || l.Up("4") || l.IsCounting() {
		t.Errorf("got %v, and then %v with %v", early, state, fired)
	}
	l = inSlotOne(scenarios.Fault{Kind: scenarios.Crash, From: []string{"4"}, Count: 1, Trigger: scenarios.AfterAnswer})
	_, early = l.Carry("4", "5", Message{})
	if early != nil || l.Answered("5") != nil || l.Answered("4") == nil || l.Up("4") {
		t.Error("only its own answer should set it off")
	}
}

func TestALingeringMessageOutlivesItsSenderButNotItsReceiver(t *testing.T) {
	l := inSlotOne(scenarios.Fault{Kind: scenarios.Linger, From: []string{"4"}, To: []string{"5", "6"}})
	held := l.Passage("4", "5")
	l.scenario.Schedule = scenarios.Schedule{{}, {Crashed: []string{"4", "6"}}}
	l.BeginSlot(2)
	if got := [...]State{held, l.Passage("4", "5"), l.Passage("4", "6"), l.Passage("4", "1"), l.State("4", "5")}; got != [...]State{Held, Open, Down, Down, Down} {
		t.Errorf("got %v", got)
	}
}

func TestALinkThatLosesRepliesDeliversAndMakesNothingDue(t *testing.T) {
	l := inSlotOne(scenarios.Fault{Kind: scenarios.Lose, From: []string{"4"}, To: []string{"5"}})
	if !l.IsOpen("4", "5") || l.IsReliable("4", "5") || l.IsReliable("5", "4") || !l.IsReliable("4", "6") {
		t.Error("only the links between 4 and 5 should be unreliable")
	}
}

func TestNoLinkChangesWithoutTheCountOfChanges(t *testing.T) {
	for _, kind := range []scenarios.FaultKind{scenarios.Hold, scenarios.Lose, scenarios.Freeze, scenarios.Crash} {
		for _, count := range []int{0, 9} {
			l := inSlotOne(scenarios.Fault{Kind: scenarios.Delay})
			fault := scenarios.Fault{Kind: kind, From: []string{"4"}, To: []string{"5"}, Count: count, Slots: scenarios.Span{First: 1, Last: 1}}
			for i, step := range []func(){func() { l.Start(fault) }, func() { l.Carry("4", "5", Message{}) }, func() { l.EndSlot() }, func() { l.BeginSlot(2) }} {
				wasReliable, changes := l.IsReliable("4", "5"), l.Changes()
				step()
				if l.IsReliable("4", "5") != wasReliable && l.Changes() == changes {
					t.Errorf("%s after %d messages: step %d was not counted", kind, count, i)
				}
			}
		}
	}
}
