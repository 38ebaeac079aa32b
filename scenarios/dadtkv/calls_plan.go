package dadtkv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// maxPinned transactions can be waited for, since each may take a slot or two.
const maxPinned = 40

// withoutStatus drops the operation whose output only a person can judge. It says whether there was one.
func withoutStatus(s *scenarios.Scenario) (played *scenarios.Scenario, changed bool) {
	played = new(*s)
	played.Clients = slices.Clone(s.Clients)
	for i, client := range s.Clients {
		played.Clients[i].Steps = slices.DeleteFunc(slices.Clone(client.Steps), func(step scenarios.Step) bool { return step.Request.Op == statusOp })
		changed = changed || len(played.Clients[i].Steps) < len(client.Steps)
	}
	return played, changed
}

func transactionsOf(s *scenarios.Scenario) (all []transaction) {
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			if step.Request.Op == transactionOp {
				all = append(all, transactionOf(step.Request))
			}
		}
	}
	return all
}

func isAboutLeases(e scenarios.Expectation) bool {
	return e.Kind == LeaseOrder || e.Kind == SortedEpochs
}

// beyondStatement says what a scenario needs that the original statement does not give, or is nil.
func beyondStatement(s *scenarios.Scenario) error {
	all := transactionsOf(s)
	switch {
	case all == nil || slices.ContainsFunc(s.Expect, isAboutLeases):
		return errors.New("it is about leases or the status, which the replies to transactions do not show")
	case len(all) > maxPinned && !slices.ContainsFunc(s.Clients, assignment.Scripted):
		return fmt.Errorf("it has more than %d transactions", maxPinned)
	case slices.ContainsFunc(all, func(t transaction) bool { return t.words("") == "" }):
		return errors.New("the original statement has no empty transaction")
	case writesAny(s, func(value int64) bool { return value != int64(int32(value)) }):
		return errors.New("it has values of more than 32 bits, which the original statement does not ask for")
	}
	return console.Unfit(s)
}

// fitsEveryConsole also leaves out the values by which the course's projects say that a key is not set.
func fitsEveryConsole(s *scenarios.Scenario) error {
	played, _ := withoutStatus(s)
	if writesAny(played, func(value int64) bool { return value == 0 || value == -1 || value == math.MinInt32 }) {
		return errors.New("it writes a value that may stand for a key that is not set")
	}
	return beyondStatement(played)
}

func writesAny(s *scenarios.Scenario, fits func(value int64) bool) bool {
	return slices.ContainsFunc(transactionsOf(s), func(t transaction) bool {
		return slices.ContainsFunc(t.writes, func(w write) bool { return fits(w.Value) })
	})
}

// newSubmitter gives the config enough slots for the slowest right submission. A run ends as soon as all is answered.
func newSubmitter(m manners, played *scenarios.Scenario, pace console.Pace) *submitter {
	healing := 2*allowance(played, played.HealingSlot()) + slotsPerAnswer*(min(len(transactionsOf(played)), maxPinned)+len(played.Group(tm)))
	wall := pace.Config(played, healing)
	return &submitter{manners: m, played: played, wall: wall, Callers: console.NewCallers(played.Clients, m.firstNumber, func(place int) string {
		id := "c" + strconv.Itoa(place+1)
		for wall.Server(id) != nil {
			id = "c" + id
		}
		return id
	})}
}

// runSubmitters makes a submitter for each start of a run.
func runSubmitters(ctx context.Context, a console.Attempt, pace console.Pace, newClient func() *submitter) console.Outcome {
	c := newClient()
	listed := *c.wall
	listed.Clients = c.Listed
	plan := console.Plan{
		Scenario: &listed, Pace: pace, ClientLine: "P {id} C {script}",
		Config: func(servers []scenarios.Server, clientLines, start string) string {
			return config.ForConsoles(&listed, roles, dialect, servers, clientLines, start)
		},
		MayEnd: func(id string, at time.Duration) bool {
			slot := slotAround(&listed, at)
			return mayEnd(&listed, id, slot) || !c.isTrusted(id, slot)
		},
	}
	return a.RunCalls(ctx, plan, func() console.Script { return console.Script{Written: c.played, Client: newClient()} })
}

// slotAround is the slot at a time after T, or the next one if that is near.
func slotAround(wall *scenarios.Scenario, at time.Duration) int {
	return int(max(0, at+wall.SlotLength/2)/wall.SlotLength) + 1
}

// mayEnd holds for a server that need give no more answers. To end is one way of that.
func mayEnd(wall *scenarios.Scenario, id string, slot int) bool {
	return !wall.Running(slot, id) || crashedMajority(wall, slot, tm) || crashedMajority(wall, slot, lm)
}
