package steps

import (
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

func TestAStepIsReachedOnlyOnceItHasTakenEffect(t *testing.T) {
	suite, err := Load([]*textfile.File{{Name: "f", Text: `Feature: F
Scenario: S
  Given 3 Boney servers
  When in slot 2 client 7 proposes 1 for slot 2
  And in slot 1 client 7 proposes 1 for slot 1
  And in slot 1 client 8 proposes 2 for slot 1
  And in slot 1 messages from 1 to 2 are held
  And 1 real second passes in slot 2
  Then no rule is broken`}}, catalog.All()[0], "")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		slots         int
		clients, want string
	}{{0, "", "------"}, {1, "7", "x-x---"}, {1, "78", "x-xxx-"}, {2, "787", "xxxxxx"}} {
		h := &scenarios.History{SlotStarts: make([]time.Duration, c.slots)}
		for _, client := range c.clients {
			h.Operations = append(h.Operations, &scenarios.Operation{Origin: scenarios.FromClient, Client: string(client)})
		}
		isReached, got := suite.Cases[0].reached(h), ""
		for place := range len(c.want) {
			got += map[bool]string{true: "x", false: "-"}[isReached[place]]
		}
		if got != c.want {
			t.Errorf("%+v gave %s", c, got)
		}
	}
}
