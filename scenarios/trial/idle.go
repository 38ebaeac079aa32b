package trial

import (
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// PassesIdle says whether servers that start, and then do nothing, would pass a scenario.
func PassesIdle(a *assignment.Assignment, s *scenarios.Scenario) bool {
	return Simulate(a, s, Idle.Simulator, 0).Verdict == scenarios.Pass
}

// Idle is a fake for any assignment.
var Idle = assignment.Fake{Flaw: "answers nothing", Simulator: func(played *scenarios.Scenario, _ uint64, wiring scenarios.Wiring) scenarios.Simulation {
	return &idle{scenario: played, wiring: wiring, isRunning: map[string]bool{}}
}}

type idle struct {
	scenario  *scenarios.Scenario
	wiring    scenarios.Wiring
	isRunning map[string]bool
	now       time.Duration
}

func (i *idle) BeginSlot(slot int) {
	for _, server := range i.scenario.Servers {
		if !i.isRunning[server.ID] && i.scenario.Running(slot, server.ID) {
			i.isRunning[server.ID] = true
			i.wiring.Witness(server.ID, nil)
		}
	}
}

func (i *idle) Now() time.Duration {
	i.now++
	return i.now
}

func (i *idle) Kill(server string)                                    { i.isRunning[server] = false }
func (*idle) Ask(*scenarios.Operation, string, string, proto.Message) {}
func (*idle) Rewire()                                                 {}
func (*idle) Step() bool                                              { return false }
func (*idle) Status(string) string                                    { return "" }
