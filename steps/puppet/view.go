package puppet

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const maxLine = 400

// These can be hidden.
const (
	messages = "messages"
	output   = "output"
)

func (m *master) setHidden(what string, isHidden bool) error {
	if what != messages && what != output {
		return textfile.Unknown("kind of line", what, []string{messages, output})
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.hidden[what] = isHidden
	return nil
}

// See implements runner.Attendant.
func (m *master) See(news []runner.Sighting) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, sighting := range news {
		kind, text := describe(sighting)
		if text != "" && !m.hidden[kind] {
			m.send(Output{Line: fmt.Sprintf("%8.3fs  %s", sighting.At.Seconds(), textfile.Printable(textfile.Shorten(text, maxLine)))})
		}
	}
}

// describe leaves out a call between tiers as an operation, since it is shown as messages.
func describe(s runner.Sighting) (kind, text string) {
	op := s.Operation
	switch {
	case s.Slot > 0:
		return "", fmt.Sprintf("---- slot %d ----", s.Slot)
	case s.Message != nil && s.Message.Held:
		return messages, fmt.Sprintf("%s -> %s  %s {%s} (held)", s.Message.From, s.Message.To, s.Name, s.Text)
	case s.Message != nil:
		return messages, fmt.Sprintf("%s -> %s  %s {%s}", s.Message.From, s.Message.To, s.Name, s.Text)
	case s.Event != nil:
		return "", fmt.Sprintf("server %s reports: %s", s.Event.Server, s.Event)
	case s.Incident != nil:
		return "", strings.TrimSuffix(fmt.Sprintf("fault: %s %s to %s", s.Incident.Kind, textfile.List(s.Incident.From, "and"), textfile.List(s.Incident.To, "and")), " to ")
	case op == nil:
		return output, s.Server + " | " + s.Text
	case op.Origin == scenarios.FromServer:
		return "", ""
	case s.Answer == nil:
		return "", "asked: " + op.String()
	case s.Answer.Role != "":
		return "", fmt.Sprintf("server %s (%s) answers %s: %s", s.Answer.From, s.Answer.Role, op, check.Describe(s.Answer.Result))
	}
	return "", fmt.Sprintf("server %s answers %s: %s", s.Answer.From, op, cmp.Or(check.Describe(s.Answer.Result), "done"))
}

func (m *master) showStatus() {
	p := m.position
	for slot := max(1, p.Slot); slot <= p.Slot+1; slot++ {
		m.say("%s: %s", p.Scenario.SlotName(slot), describeSlot(p.Scenario.Schedule.At(slot)))
	}
	if m.assignment.Leaders != nil && p.Slot > 0 {
		m.say("%s: %s", cmp.Or(m.assignment.Leader, "leader"), cmp.Or(m.assignment.Leaders(p.History)[p.Slot], "none yet"))
	}
	for _, op := range p.History.Operations {
		if op.Origin == scenarios.FromClient && op.First() == nil && !op.Lost {
			m.say("no answer yet: %s", op)
		}
	}
}

func describeSlot(state scenarios.Slot) string {
	var parts []string
	for i, ids := range [][]string{state.Frozen, state.Crashed, state.Suspected} {
		if len(ids) > 0 {
			parts = append(parts, textfile.List(ids, "and")+" "+[]string{"frozen", "crashed", "suspected"}[i])
		}
	}
	for _, pair := range state.Suspicions {
		parts = append(parts, pair.By+" suspects "+pair.Of)
	}
	return cmp.Or(strings.Join(parts, "; "), "no faults")
}
