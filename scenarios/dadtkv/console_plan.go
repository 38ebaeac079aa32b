package dadtkv

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

const (
	// slotsPerAnswer steady ones are allowed for a transaction: an epoch, the release before it, and one to spare.
	slotsPerAnswer = 3
)

// consolePlan is a scenario as a config and scripts can say it.
type consolePlan struct {
	written *scenarios.Scenario
	// wall has the real slot length, calm slots at its end, and waits in place of pinned slots. Its
	// clients are in an order that starts each at the right manager, with idle ones between them.
	wall *scenarios.Scenario
	pace console.Pace
	// auditor is the client that reads the final values. There is one if no client has a script.
	auditor string
}

func (p *consolePlan) margin() time.Duration {
	return p.wall.SlotLength / 10
}

func (p *consolePlan) startOf(slot int) time.Duration {
	return time.Duration(slot-1) * p.wall.SlotLength
}

func (p *consolePlan) slotAt(moment time.Duration) int {
	return int(max(0, moment)/p.wall.SlotLength) + 1
}

// needsContract says what a config and a console cannot do.
func needsContract(s *scenarios.Scenario) error {
	switch {
	case len(s.Clients) == 0 || slices.ContainsFunc(s.Expect, isAboutLeases):
		return errors.New("it is about leases, which a client's output does not show")
	case s.NeedsProxy() || slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 }):
		return errors.New("it holds or breaks the links between servers")
	case len(s.Schedule) > console.MaxSlots:
		return fmt.Errorf("it has more than %d slots to wait through", console.MaxSlots)
	}
	for _, client := range s.Clients {
		first := client.Steps[0]
		if slices.ContainsFunc(client.Steps, func(step scenarios.Step) bool { return step.Slot != first.Slot }) {
			return fmt.Errorf("a script cannot send client %s's operations at the right times, because it is not known when an epoch arrives", client.ID)
		}
		if slices.ContainsFunc(client.Steps, func(step scenarios.Step) bool {
			return step.Request.Op == transactionOp && step.Request.At != homeOf(client)
		}) {
			return fmt.Errorf("client %s talks to several managers", client.ID)
		}
	}
	return nil
}

func homeOf(client scenarios.Client) string {
	if i := slices.IndexFunc(client.Steps, func(step scenarios.Step) bool { return step.Request.Op == transactionOp }); i >= 0 {
		return client.Steps[i].Request.At
	}
	return ""
}

func planConsoles(s *scenarios.Scenario, pace console.Pace) (*consolePlan, error) {
	written := *s
	written.Clients = slices.DeleteFunc(slices.Clone(s.Clients), func(c scenarios.Client) bool { return len(c.Steps) == 0 })
	if err := needsContract(&written); err != nil {
		return nil, err
	}
	wall := &scenarios.Scenario{Servers: s.Servers, SlotLength: pace.Slot, Schedule: slices.Clone(s.Schedule)}
	p, managers := &consolePlan{written: s, wall: wall, pace: pace}, s.Group(tm)
	// The last client to ask must be through before the closing read.
	lastBusy := len(s.Schedule)
	for place, client := range s.Clients {
		if len(client.Steps) == 0 {
			continue
		}
		home := slices.Index(managers, homeOf(client))
		if home < 0 {
			home = place % len(managers)
		}
		p.seat(scenarios.Client{ID: client.ID, Loop: client.Loop, Steps: p.script(client)}, home)
		if !assignment.Scripted(client) {
			lastBusy = max(lastBusy, client.Steps[0].Slot+len(client.Steps))
		}
	}
	if alive, _ := s.Living(s.HealingSlot(), tm); !slices.ContainsFunc(written.Clients, assignment.Scripted) && haveMajorities(s, s.HealingSlot()) {
		p.auditor = p.freeName("audit")
		steps := []scenarios.Step{{Wait: p.startOf(lastBusy+2) + wall.SlotLength/2}}
		for _, request := range closingReads(s) {
			steps = append(steps, scenarios.Step{Request: request})
		}
		p.seat(scenarios.Client{ID: p.auditor, Steps: steps}, slices.Index(managers, alive[len(alive)-1]))
		lastBusy += 2
	}
	for len(wall.Schedule) <= min(lastBusy, console.MaxSlots)+slotsPerAnswer {
		wall.Schedule = append(wall.Schedule, s.Schedule.At(s.HealingSlot()))
	}
	return p, nil
}

func (p *consolePlan) freeName(name string) string {
	for p.written.Client(name) != nil || p.written.Server(name) != nil || p.wall.Client(name) != nil {
		name += "x"
	}
	return name
}

func (p *consolePlan) seat(client scenarios.Client, home int) {
	for len(p.wall.Clients)%len(p.wall.Group(tm)) != home {
		p.wall.Clients = append(p.wall.Clients, scenarios.Client{ID: p.freeName(fmt.Sprint("idle", len(p.wall.Clients)))})
	}
	p.wall.Clients = append(p.wall.Clients, client)
}

// script scales a script's waits with the slots, or starts pinned operations in the middle of theirs.
func (p *consolePlan) script(client scenarios.Client) (steps []scenarios.Step) {
	if first := client.Steps[0]; first.Slot > 0 {
		steps = []scenarios.Step{{Wait: p.startOf(first.Slot) + p.wall.SlotLength*time.Duration(min(2+first.Turn, 7))/10}}
	}
	for _, step := range client.Steps {
		slots := min(float64(step.Wait)/float64(p.written.SlotLength), 2*console.MaxSlots)
		steps = append(steps, scenarios.Step{Request: step.Request, Wait: time.Duration(slots * float64(p.wall.SlotLength)).Round(time.Millisecond)})
	}
	return steps
}

func (p *consolePlan) forRunner() console.Plan {
	plan := console.Plan{
		Scenario: p.wall, Pace: p.pace, ClientLine: "P {id} C {script}", Scripts: map[string]string{}, Enough: p.enough,
		Config: func(servers []scenarios.Server, clientLines, start string) string {
			return config.ForConsoles(p.wall, roles, dialect, servers, clientLines, start)
		},
		MayEnd: func(id string, at time.Duration) bool { return mayEnd(p.wall, id, slotAround(p.wall, at)) },
	}
	for _, client := range p.wall.Clients {
		steps := client.Steps
		if !client.Loop {
			steps = append(slices.Clone(steps), scenarios.Step{Wait: 2 * p.startOf(p.wall.HealingSlot())})
		}
		var script strings.Builder
		for _, step := range steps {
			step.Request.At = ""
			line, _ := formatStep(step)
			script.WriteString(line + "\n")
		}
		plan.Scripts[client.ID] = script.String()
	}
	return plan
}

// enough holds once every client has come to the end of its script.
func (p *consolePlan) enough(t *console.Transcript) bool {
	return !slices.ContainsFunc(p.wall.Clients, func(client scenarios.Client) bool {
		count := 0
		for _, step := range client.Steps {
			if step.Request.Op == transactionOp {
				count++
			}
		}
		return client.Loop || len(t.Replies[client.ID]) < count
	})
}
