package boneybank

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

const (
	// calmSlots follow the schedule: the healing phase, and one for what was asked late in it.
	calmSlots = 2
	// lingering lets the slower replicas' replies come in after the last answer.
	lingering = 200 * time.Millisecond
)

// consolePlan is a scenario as a config and scripts can say it.
type consolePlan struct {
	written *scenarios.Scenario
	// wall has the real slot length, the calm slots, and waits in place of pinned slots.
	wall     *scenarios.Scenario
	outlooks []outlook
	// config is wall with guard slots, and starts holds when each of wall's slots begins in it.
	config   *scenarios.Scenario
	starts   []time.Duration
	manifest *runner.Console
	pace     console.Pace
	// decimals is the number of places to which money is rounded.
	decimals int32
	// auditor is the client that reads the final balances. There is one if no client has a script.
	auditor string
}

// margin is how far a submission's timers are allowed to be off.
func (p *consolePlan) margin() time.Duration {
	return p.wall.SlotLength / 10
}

func (p *consolePlan) startOf(slot int) time.Duration {
	return p.starts[slot-1]
}

func (p *consolePlan) slotAt(moment time.Duration) int {
	next, _ := slices.BinarySearch(p.starts, moment+1)
	return max(1, next)
}

// stagger puts a guard slot before each slot in which servers freeze. In it they are frozen
// already and nobody has woken yet. Without it a server whose timer is a moment late could help
// those that are on time, and rightly give an answer that the schedule seems to forbid. A guard
// counts as a part of the slot before it.
func (p *consolePlan) stagger() {
	p.config = &scenarios.Scenario{Servers: p.wall.Servers, SlotLength: p.wall.SlotLength}
	for slot := 1; slot <= p.wall.HealingSlot(); slot++ {
		state, guard := p.wall.Schedule.At(slot), p.wall.Schedule.At(slot-1)
		before := len(guard.Frozen)
		guard.Frozen = slices.Concat(guard.Frozen, state.Frozen)
		if guard = guard.Sorted(p.wall.Servers); slot > 1 && len(guard.Frozen) > before {
			p.config.Schedule = append(p.config.Schedule, guard)
		}
		p.starts = append(p.starts, time.Duration(len(p.config.Schedule))*p.wall.SlotLength)
		if slot < p.wall.HealingSlot() {
			p.config.Schedule = append(p.config.Schedule, state)
		}
	}
}

// needsContract says what a config and a console cannot do.
func needsContract(s *scenarios.Scenario, manifest *runner.Console) error {
	requests := requestsOf(s)
	switch {
	case s.Checkpoint || slices.ContainsFunc(requests, isSwap):
		return errors.New("it calls Boney directly")
	case requests == nil || expects(s, LowestLeads, HonestRoles):
		return errors.New("it is about elections, which a client's output does not show")
	case s.Unenforced || s.NeedsProxy() || slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 }):
		return errors.New("it watches, holds or breaks the links between servers")
	case slices.ContainsFunc(s.Schedule, func(slot scenarios.Slot) bool { return len(slot.Suspicions) > 0 }):
		return errors.New("a config cannot say who suspects whom")
	case manifest.Account == "" && slices.ContainsFunc(requests, func(r scenarios.Request) bool { return r.Args[ledger.AccountField] != "" }):
		return errors.New("it names accounts, and this submission's scripts have none")
	}
	return cmp.Or(console.Unfit(s), beyondFloat(s, requests))
}

func planConsoles(s *scenarios.Scenario, manifest *runner.Console, pace console.Pace) (*consolePlan, error) {
	if err := needsContract(s, manifest); err != nil {
		return nil, err
	}
	wall := &scenarios.Scenario{
		Servers: s.Servers, SlotLength: pace.Slot,
		Schedule: append(slices.Clone(s.Schedule), make(scenarios.Schedule, calmSlots)...),
	}
	p := &consolePlan{written: s, wall: wall, outlooks: outlooks(wall), manifest: manifest, pace: pace, decimals: decimalsOf(requestsOf(s))}
	p.stagger()
	highest := 0
	for _, server := range s.Servers {
		highest = max(highest, number(server.ID))
	}
	for _, client := range s.Clients {
		steps, err := p.script(client)
		if err != nil {
			return nil, err
		}
		wall.Clients, highest = append(wall.Clients, scenarios.Client{ID: client.ID, Loop: client.Loop, Steps: steps}), max(highest, number(client.ID))
	}
	if !slices.ContainsFunc(s.Clients, assignment.Scripted) {
		p.auditor = strconv.Itoa(highest + 1)
		steps := []scenarios.Step{{Wait: p.startOf(s.HealingSlot()) + wall.SlotLength*7/10}}
		for _, request := range (driver{scenario: s}).Audit(0) {
			steps = append(steps, scenarios.Step{Request: request})
		}
		wall.Clients = append(wall.Clients, scenarios.Client{ID: p.auditor, Steps: steps})
	}
	return p, nil
}

// script scales a script's waits with the slots, or times pinned operations by waits.
func (p *consolePlan) script(client scenarios.Client) ([]scenarios.Step, error) {
	if !assignment.Scripted(client) {
		return p.timed(client.ID)
	}
	steps := slices.Clone(client.Steps)
	for i, step := range steps {
		slots := min(float64(step.Wait)/float64(p.written.SlotLength), float64(p.wall.HealingSlot()))
		steps[i].Wait = time.Duration(slots * float64(p.wall.SlotLength)).Round(time.Millisecond)
	}
	return steps, nil
}

// timed spreads each slot's moments over its middle, clear of the election and of the next freeze.
// A wait counts from the last answer, so it must be known in which slot that comes.
func (p *consolePlan) timed(client string) (steps []scenarios.Step, err error) {
	moments, inSlot := assignment.Moments(p.written), map[int]time.Duration{}
	for _, moment := range moments {
		inSlot[moment.Slot]++
	}
	var free time.Duration
	known, before := true, map[int]time.Duration{}
	for _, moment := range moments {
		at := (p.startOf(moment.Slot) + p.wall.SlotLength*(2*inSlot[moment.Slot]+6*before[moment.Slot])/(10*inSlot[moment.Slot])).Round(time.Millisecond)
		before[moment.Slot]++
		for _, row := range moment.Rows {
			for i := 0; i < row.Times && row.Client == client; i++ {
				if !known || at < free {
					return nil, fmt.Errorf("a script cannot send client %s's operations at the right times", client)
				}
				if at > free {
					steps = append(steps, scenarios.Step{Wait: at - free})
				}
				steps = append(steps, scenarios.Step{Request: row.Request})
				answeredIn := p.outlooks[moment.Slot].earliest
				free, known = max(at, p.startOf(answeredIn)), p.outlooks[answeredIn].due
			}
		}
	}
	return steps, nil
}

func (p *consolePlan) forRunner() console.Plan {
	p.config.Clients = p.wall.Clients
	plan := console.Plan{
		Scenario: p.config, Pace: p.pace, ClientLine: "P {id} client {script}", Scripts: map[string]string{},
		Enough: p.enough, Config: func(servers []scenarios.Server, clientLines, start string) string {
			return config.ForConsoles(p.config, roles, dialect, servers, clientLines, start)
		},
	}
	for _, client := range p.wall.Clients {
		steps := client.Steps
		if !client.Loop {
			steps = append(slices.Clone(steps), scenarios.Step{Wait: 2 * p.startOf(p.wall.HealingSlot())})
		}
		var script strings.Builder
		for _, step := range steps {
			if !step.IsWait() && step.Request.Args[ledger.AccountField] == "" {
				step.Request.Args = scenarios.Fields{ledger.AccountField: p.manifest.Account, ledger.AmountField: step.Request.Args[ledger.AmountField]}
			}
			line, _ := formatStep(step)
			script.WriteString(line + "\n")
		}
		plan.Scripts[client.ID] = script.String()
	}
	return plan
}

// enough holds once the auditor and everyone else have all their answers.
func (p *consolePlan) enough(t *console.Transcript) bool {
	audit := t.Replies[p.auditor]
	if len(audit) == 0 || t.Ended < audit[len(audit)-1].At+lingering {
		return false
	}
	return !slices.ContainsFunc(p.read(t, &guesses{}), func(c *consoleClient) bool { return c.next != nil })
}
