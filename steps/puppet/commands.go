package puppet

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

const (
	giveUp   = "give up"
	toTheEnd = math.MaxInt
)

const help = `next             Play the next slot.
to 5             Play up to the end of slot 5.
end              Play the rest, heal, and give the verdict.
freeze 4         From the next slot on. Likewise kill 4, suspect 4, and suspect 4 by 5.
heal 4           End all that from the next slot on. Without an id it is for all servers.
client 7 ...     Ask for an operation now, as in "client 7 %s".
...              Start any fault of "boneyard steps" now, without its "in slot 2".
status           Show who is down or suspected, and who waits.
hide messages    Likewise hide output, and show brings them back.
save FILE        Write what was done as a feature.
give up          Stop waiting for something that will not come.
quit             Leave at once.`

// Words lists those with which a command begins.
var Words = strings.Fields("next to end freeze kill suspect heal client status hide show save give quit help")

// obey gives a decision with an Amend if the command changes the run. Otherwise it has done all that was to do.
func (m *master) obey(line string) (none runner.Decision, err error) {
	word, rest, _ := strings.Cut(line, " ")
	word, rest = strings.ToLower(word), strings.TrimSpace(rest)
	switch word {
	case "next", "n":
		return m.playTo(m.position.Slot+1, m.isChanged)
	case "to":
		slot, _ := strconv.Atoi(strings.TrimPrefix(rest, "slot "))
		if slot <= m.position.Slot || slot > scenarios.MaxSlots {
			return none, textfile.Hintf("write such as: to "+strconv.Itoa(m.position.Slot+2), "%q is no later slot", rest)
		}
		return m.playTo(slot, true)
	case "end":
		m.until = toTheEnd
	case "freeze", "kill", "suspect", "heal":
		return m.changeSchedule(word, rest)
	case "status":
		m.showStatus()
	case "give":
		m.say("Nothing is overdue.")
	default:
		isKnown, err := m.obeyAnytime(word, rest)
		if !isKnown {
			return m.interject(line)
		}
		return none, err
	}
	return none, nil
}

// obeyAnytime has the commands that need no running servers.
func (m *master) obeyAnytime(word, rest string) (isKnown bool, err error) {
	switch word {
	case "help", "?":
		request, _ := m.assignment.Requests.Parse(m.assignment.Requests.Examples[0])
		for line := range strings.SplitSeq(fmt.Sprintf(help, m.assignment.Requests.Phrase(request)), "\n") {
			m.say("%s", line)
		}
	case "hide", "show":
		err = m.setHidden(rest, word == "hide")
	case "save":
		err = m.save(strings.Trim(rest, `"'`))
	case "quit", "exit":
		m.quit()
	default:
		return false, nil
	}
	return true, err
}

func (m *master) afterEnd(ctx context.Context) {
	for ctx.Err() == nil {
		line, isThere := m.read(ctx, "over> ")
		if !isThere {
			return
		}
		word, rest, _ := strings.Cut(line, " ")
		isKnown, err := m.obeyAnytime(strings.ToLower(word), strings.TrimSpace(rest))
		m.complain(err)
		if !isKnown {
			m.say("The run is over. You can still save it, or quit.")
		}
	}
}

func (m *master) complain(err error) {
	if err == nil {
		return
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		m.say("%s", line)
	}
}

// playTo goes into the healing phase after the last slot, unless it may add slots.
func (m *master) playTo(slot int, mayAdd bool) (runner.Decision, error) {
	m.until = slot
	if !mayAdd || slot <= len(m.position.Scenario.Schedule) {
		return runner.Decision{}, nil
	}
	schedule := m.scheduleTo(slot)
	return runner.Decision{Amend: func(s *scenarios.Scenario) { s.Schedule = schedule }}, nil
}

// scheduleTo is a copy that lasts at least to some slot. Those that it adds are like the last.
func (m *master) scheduleTo(slot int) scenarios.Schedule {
	schedule := slices.Clone(m.position.Scenario.Schedule)
	for len(schedule) < slot {
		schedule = append(schedule, schedule[len(schedule)-1])
	}
	return schedule
}

func (m *master) changeSchedule(word, list string) (runner.Decision, error) {
	b := m.assignment.NewBuilder()
	b.Scenario.Servers = m.position.Scenario.Servers
	list, byList, _ := strings.Cut(list, " by ")
	ids, err := b.ServerIDs(assignment.SplitList(strings.TrimPrefix(list, "server ")))
	by, unknown := b.ServerIDs(assignment.SplitList(byList))
	switch {
	case err != nil || unknown != nil:
		return runner.Decision{}, cmp.Or(err, unknown)
	case ids == nil && word != "heal", by != nil && word != "suspect":
		return runner.Decision{}, textfile.Hintf("write such as: "+word+" "+b.Scenario.Servers[0].ID, "%s takes some servers", word)
	}
	schedule := m.overlaid(func(state scenarios.Slot) scenarios.Slot { return m.changed(state, word, ids, by) })
	_, err = m.transcript(schedule, m.pending())
	if err != nil {
		return runner.Decision{}, err
	}
	m.say("That holds from slot %d on.", m.position.Slot+1)
	return runner.Decision{Amend: func(s *scenarios.Scenario) { s.Schedule = schedule }}, nil
}

// overlaid has a change in all slots after the present one.
func (m *master) overlaid(change func(scenarios.Slot) scenarios.Slot) scenarios.Schedule {
	schedule := m.scheduleTo(m.position.Slot + 1)
	for i := m.position.Slot; i < len(schedule); i++ {
		schedule[i] = change(schedule[i]).Sorted(m.position.Scenario.Servers)
	}
	return schedule
}

func (m *master) changed(state scenarios.Slot, word string, ids, by []string) scenarios.Slot {
	switch {
	case word == "freeze":
		state.Frozen = slices.Concat(state.Frozen, ids)
	case word == "kill":
		state.Crashed = slices.Concat(state.Crashed, ids)
	case word == "suspect" && by == nil:
		state.Suspected = slices.Concat(state.Suspected, ids)
	case word == "suspect":
		for _, of := range ids {
			for _, id := range by {
				state.Suspicions = append(slices.Clip(state.Suspicions), scenarios.Suspicion{By: id, Of: of})
			}
		}
	default:
		isHealed := func(id string) bool {
			staysDown := !m.assignment.Failures.Restarts && !m.position.Scenario.Running(m.position.Slot, id)
			return slices.Contains(ids, id) || ids == nil && !staysDown
		}
		without := func(list []string) []string { return slices.DeleteFunc(slices.Clone(list), isHealed) }
		pairs := slices.DeleteFunc(slices.Clone(state.Suspicions), func(pair scenarios.Suspicion) bool { return isHealed(pair.Of) })
		return scenarios.Slot{Frozen: without(state.Frozen), Crashed: without(state.Crashed), Suspected: without(state.Suspected), Suspicions: pairs}
	}
	return state
}

// interject reads a command as a step of the present slot.
func (m *master) interject(line string) (runner.Decision, error) {
	slot := m.position.Slot
	read, err := steps.ReadStep(m.assignment, m.position.Scenario.Servers, fmt.Sprintf("in slot %d %s", max(1, slot), line))
	switch {
	case err != nil:
		return runner.Decision{}, fmt.Errorf("%w\n    or type help for the commands", err)
	case slot == 0:
		return runner.Decision{}, textfile.Hintf("type next", "no server runs before slot 1")
	case read.Faults != nil:
		return m.addFault(read.Faults[0])
	case read.Clients == nil:
		return runner.Decision{}, textfile.Hintf("write an operation or a fault", "this step can only be in a feature")
	}
	return m.addOperation(runner.Asked{Client: read.Clients[0].ID, Request: read.Clients[0].Steps[0].Request})
}

// turn comes after all that a scenario can have in a slot, and after all deeds so far.
func (m *master) turn() int {
	return scenarios.MaxSteps + scenarios.MaxFaults + len(m.deeds)
}

func (m *master) addFault(f scenarios.Fault) (runner.Decision, error) {
	if f.Count == scenarios.EveryCount || f.Kind == scenarios.Late {
		return runner.Decision{}, textfile.Hintf("write it in a feature", "this fault cannot start in a slot that is under way")
	}
	f.Turn = m.turn()
	schedule := m.position.Scenario.Schedule
	if f.Kind == scenarios.Crash {
		schedule = m.overlaid(func(state scenarios.Slot) scenarios.Slot { return m.changed(state, "kill", f.From, nil) })
	}
	_, err := m.transcript(schedule, append([]runner.Deed{{Slot: m.position.Slot, Fault: &f}}, m.pending()...))
	return runner.Decision{Fault: &f, Amend: func(s *scenarios.Scenario) {
		s.Schedule = schedule
		s.Faults = slices.Insert(slices.Clone(s.Faults), len(s.Faults)-len(m.pending()), f)
	}}, err
}

func (m *master) addOperation(op runner.Asked) (runner.Decision, error) {
	if slices.Contains(m.position.Waiting, op.Client) {
		return runner.Decision{}, textfile.Hintf("ask as another client, or go on to the next slot", "client %s still waits for an answer", op.Client)
	}
	_, err := m.transcript(m.position.Scenario.Schedule, []runner.Deed{{Slot: m.position.Slot, Operations: []runner.Asked{op}}})
	asked := 0
	for _, earlier := range m.position.History.Operations {
		if earlier.Origin == scenarios.FromClient && earlier.Client == op.Client {
			asked++
		}
	}
	step := scenarios.Step{Request: op.Request, Slot: m.position.Slot, Turn: m.turn()}
	return runner.Decision{Operation: &op, Amend: func(s *scenarios.Scenario) {
		s.Clients = slices.Clone(s.Clients)
		if s.Client(op.Client) == nil {
			s.Clients = append(s.Clients, scenarios.Client{ID: op.Client})
		}
		client := s.Client(op.Client)
		client.Steps = slices.Insert(slices.Clone(client.Steps), min(asked, len(client.Steps)), step)
	}}, err
}
