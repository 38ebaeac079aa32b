package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
)

// processLines writes the servers' P lines.
func processLines(roles []assignment.Role, servers []scenarios.Server) string {
	var b strings.Builder
	for _, server := range servers {
		role := roles[slices.IndexFunc(roles, func(role assignment.Role) bool { return role.Name == server.Role })]
		fmt.Fprintf(&b, "P %s %s http://%s\n", server.ID, role.Word, server.Address)
	}
	return b.String()
}

// ForProcess writes the config that a server of a run is started with. It has no F lines: a server
// learns of each slot as it begins. S counts the healing slot.
func ForProcess(s *scenarios.Scenario, roles []assignment.Role, servers []scenarios.Server) string {
	return processLines(roles, servers) + fmt.Sprintf("S %d\nD %d\n", min(s.HealingSlot(), scenarios.MaxSlots), s.SlotLength.Milliseconds())
}

// ForConsoles writes the config of a run on the wall clock, whose slots the dialect can say.
func ForConsoles(s *scenarios.Scenario, roles []assignment.Role, dialect assignment.Dialect, servers []scenarios.Server, clientLines, start string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s%sS %d\nT %s\nD %d\n", processLines(roles, servers), clientLines, len(s.Schedule), start, s.SlotLength.Milliseconds())
	for slot := 1; slot <= len(s.Schedule); slot++ {
		states, _ := dialect.FormatSlot(s, slot)
		fmt.Fprintf(&b, "F %d %s\n", slot, states)
	}
	return b.String()
}

// Script is a client script and the name under which a config refers to it.
type Script struct {
	Name, Text string
}

// firstPort is for the servers that have no address.
const firstPort = 10001

// Format writes a scenario as a config, with scripts whose names start with base. What a config
// can only come close to is passed to warn; what it cannot say at all is an error.
func Format(s *scenarios.Scenario, a *assignment.Assignment, base string, warn func(error)) (string, []Script, error) {
	if !a.HasConfigs() {
		return "", nil, fmt.Errorf("%s has no configs; convert to yaml or feature", a.Title)
	}
	err := checkExpressible(s)
	if err != nil {
		return "", nil, err
	}
	if len(s.Clients) == 0 && !s.Checkpoint && a.Checkpoint != nil {
		return "", nil, errors.New("a config without clients is a checkpoint, in which these servers would not all run")
	}
	if s.Unenforced {
		warn(errors.New("a config cannot say that freezes are only announced; its runs enforce them"))
	}
	var b strings.Builder
	b.WriteString(processLines(a.Roles, withAddresses(s.Servers)))
	var scripts []Script
	for _, client := range s.Clients {
		text, err := formatScript(s, a, client, warn)
		if err != nil {
			return "", nil, err
		}
		i := slices.IndexFunc(scripts, func(script Script) bool { return script.Text == text })
		if i < 0 {
			i, scripts = len(scripts), append(scripts, Script{Name: fmt.Sprintf("%s-client-%s.txt", base, client.ID), Text: text})
		}
		fmt.Fprintf(&b, "P %s %s %s\n", client.ID, a.Dialect.ClientWord, scripts[i].Name)
	}
	fmt.Fprintf(&b, "S %d\nT %s\nD %d\n", len(s.Schedule), cmp.Or(s.Start, "X"), s.SlotLength.Milliseconds())
	for slot := 1; slot <= len(s.Schedule); slot++ {
		if slot > 1 && a.Dialect.GapsAreUsual && s.Schedule.At(slot).Equal(a.Dialect.Carry(s.Schedule.At(slot-1))) {
			continue
		}
		states, err := a.Dialect.FormatSlot(s, slot)
		if err != nil {
			return "", nil, err
		}
		fmt.Fprintf(&b, "F %d %s\n", slot, states)
	}
	return b.String(), scripts, nil
}

func checkExpressible(s *scenarios.Scenario) error {
	if s.NeedsProxy() {
		return errors.New("a config cannot say that connections break, or that anything happens within a slot")
	}
	for _, server := range s.Servers {
		if server.StartSlot > 0 {
			return fmt.Errorf("a config cannot say that server %s starts late", server.ID)
		}
	}
	return nil
}

func withAddresses(servers []scenarios.Server) []scenarios.Server {
	servers = slices.Clone(servers)
	port := firstPort
	taken := func(server scenarios.Server) bool { return strings.HasSuffix(server.Address, fmt.Sprint(":", port)) }
	for i := range servers {
		for ; servers[i].Address == ""; port++ {
			if !slices.ContainsFunc(servers, taken) {
				servers[i].Address = fmt.Sprint("localhost:", port)
			}
		}
	}
	return servers
}

func formatScript(s *scenarios.Scenario, a *assignment.Assignment, client scenarios.Client, warn func(error)) (string, error) {
	steps := client.Steps
	if !client.Loop {
		warn(fmt.Errorf("a config's scripts loop and cannot name slots, so the timing of client %s is approximated with waits", client.ID))
		steps = timedByWaits(s, steps)
	}
	var b strings.Builder
	for _, step := range steps {
		line, err := a.Dialect.FormatStep(step)
		if err != nil {
			return "", err
		}
		b.WriteString(line + "\n")
	}
	return b.String(), nil
}

// timedByWaits spreads pinned operations over their slots, turn by turn, and ends with a wait that
// outlasts the run. An operation that is answered late delays those after it.
func timedByWaits(s *scenarios.Scenario, steps []scenarios.Step) (timed []scenarios.Step) {
	turns := map[int]int{}
	for _, client := range s.Clients {
		for _, step := range client.Steps {
			turns[step.Slot] = max(turns[step.Slot], step.Turn)
		}
	}
	wait := func(length time.Duration) {
		for ; length > 0; length -= scenarios.MaxDuration {
			timed = append(timed, scenarios.Step{Wait: min(length, scenarios.MaxDuration)})
		}
	}
	var now time.Duration
	for _, step := range steps {
		if step.Slot > 0 {
			moment := time.Duration(step.Slot-1)*s.SlotLength + s.SlotLength/time.Duration(turns[step.Slot]+1)*time.Duration(step.Turn)
			pause := max(0, moment-now+time.Millisecond-1).Truncate(time.Millisecond)
			wait(pause)
			now += pause + s.SlotLength/agenda.OperationsPerSlot
		}
		timed = append(timed, scenarios.Step{Request: step.Request, Wait: step.Wait})
	}
	wait(time.Duration(len(s.Schedule)) * s.SlotLength)
	return timed
}
