package trial

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	// An error must be printed this often to stand out.
	leastRepeats = 3
	// A livelock has this many different messages after the last answer.
	leastChatter = 100
	mostPicked   = 6
)

var (
	soundsWrong = lazy.MustCompile(`(?i)error|exception|panic|fatal|\bfailed\b`)
	numbers     = lazy.MustCompile(`(0x[0-9a-f]+|\d+)`)
)

// findClues says what the run shows about a failure, and notes in the history which messages it has cited. Each clue is a
// fact that bears on the finding. It needs the history's messages, which a report does not keep.
func findClues(s *scenarios.Scenario, h *scenarios.History, failure scenarios.Finding) []string {
	var all []string
	switch failure.Rule {
	case "due":
		all = []string{repeatedError(h), livelock(s, h), silentServer(s, h)}
	case "frozen":
		all = []string{sentWhileFrozen(h)}
	default:
		all = []string{lateMessage(s, h, failure)}
	}
	return slices.DeleteFunc(append(all, pickedMessages(s, h)...), func(clue string) bool { return clue == "" })
}

func sentWhileFrozen(h *scenarios.History) string {
	for _, m := range h.Messages {
		if m.WhileFrozen {
			return fmt.Sprintf("The first message that a frozen server sent was %s from %s to %s.", cite(h, m), m.From, m.To)
		}
	}
	return ""
}

// lateMessage looks at the last exchange before each answer that a finding blames, for a message that the scenario had held.
func lateMessage(s *scenarios.Scenario, h *scenarios.History, failure scenarios.Finding) string {
	isLate := func(m *scenarios.Message) bool {
		return m != nil && m.Held && m.Slot > 0 && wasHeldByScenario(s, *m) && arrivalSlot(h, *m) > m.Slot
	}
	for _, mention := range failure.Operations {
		place := slices.IndexFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Mention() == mention })
		if place < 0 || h.Operations[place].First() == nil {
			continue
		}
		op := h.Operations[place]
		answer := op.First()
		reply := lastArrival(h, answer.At, func(m scenarios.Message) bool {
			return m.To == answer.From && s.Server(m.From) != nil && m.Delivered > op.Call
		})
		if reply == nil {
			continue
		}
		request := lastArrival(h, reply.Sent, func(m scenarios.Message) bool { return m.From == answer.From && m.To == reply.From && m.Sent > op.Call })
		switch {
		case isLate(request):
			return fmt.Sprintf("The scenario held %s Server %s then sent %s back, and after that server %s answered %s.",
				describeHeld(s, h, *request), reply.From, cite(h, *reply), answer.From, op)
		case isLate(reply):
			return fmt.Sprintf("The scenario held %s It was the last message to reach server %s before that answered %s.", describeHeld(s, h, *reply), answer.From, op)
		}
	}
	return ""
}

// lastArrival is nil if none of the chosen messages had arrived by some moment.
func lastArrival(h *scenarios.History, by time.Duration, isChosen func(scenarios.Message) bool) (last *scenarios.Message) {
	for _, m := range h.Messages {
		if m.Delivered > 0 && m.Delivered <= by && isChosen(m) && (last == nil || m.Delivered >= last.Delivered) {
			last = &m
		}
	}
	return last
}

func arrivalSlot(h *scenarios.History, m scenarios.Message) int {
	slot, _ := slices.BinarySearch(h.SlotStarts, m.Delivered)
	return slot
}

// cite names a message, and has its arrow marked.
func cite(h *scenarios.History, m scenarios.Message) string {
	h.Cited = append(h.Cited, m.Number)
	return nameOf(h, m)
}

func repeatedError(h *scenarios.History) (clue string) {
	most := leastRepeats - 1
	for _, p := range h.Processes {
		counts := map[string]int{}
		for _, line := range p.Output {
			if !soundsWrong.MatchString(line.Text) {
				continue
			}
			kind := numbers.ReplaceAllString(line.Text, "")
			counts[kind]++
			if counts[kind] > most {
				most = counts[kind]
				clue = fmt.Sprintf("Server %s printed an error like this %d times: %s", p.ID, most, textfile.Shorten(strings.TrimSpace(line.Text), 200))
			}
		}
	}
	return clue
}

func lastProgress(h *scenarios.History) (moment time.Duration) {
	for _, start := range h.SlotStarts {
		moment = start
	}
	for _, op := range h.Operations {
		if op.First() != nil {
			moment = max(moment, op.First().At)
		}
	}
	return moment
}

// livelock looks for calls that keep changing, as ballots do. A heartbeat that stays the same is not counted.
func livelock(s *scenarios.Scenario, h *scenarios.History) string {
	since, seen, counts := lastProgress(h), map[string]bool{}, map[string]int{}
	var commonest scenarios.Message
	for _, m := range h.Messages {
		content := m.Method + string(m.Payload)
		if m.Sent < since || m.Response || s.Server(m.From) == nil || seen[content] {
			continue
		}
		seen[content] = true
		counts[m.Method]++
		if counts[m.Method] > counts[commonest.Method] {
			commonest = m
		}
	}
	if len(seen) < leastChatter {
		return ""
	}
	return fmt.Sprintf("While the answer was awaited, the servers sent %d different messages, most of them %s.",
		len(seen), nameOf(h, commonest))
}

// silentServer finds one that got messages in the last slot, and sent nothing after the first of them.
func silentServer(s *scenarios.Scenario, h *scenarios.History) string {
	slot := len(h.SlotStarts)
	for _, server := range s.Servers {
		var unanswered []scenarios.Message
		var lastSent time.Duration
		for _, m := range h.Messages {
			if m.From == server.ID {
				lastSent = m.Sent
			}
		}
		for _, m := range h.Messages {
			if m.To == server.ID && !m.Response && s.Server(m.From) != nil && slot > 0 && m.Delivered > max(lastSent, h.SlotStarts[slot-1]) {
				unanswered = append(unanswered, m)
			}
		}
		// An error is no message, but it is no silence either.
		refused := slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Errors[server.ID] != "" })
		if unanswered != nil && !refused && s.Active(slot, server.ID) {
			return fmt.Sprintf("Server %s was running, but it sent nothing more after %s from %s reached it in %s.",
				server.ID, cite(h, unanswered[0]), unanswered[0].From, s.SlotName(slot))
		}
	}
	return ""
}

// pickedMessages describes those that the scenario names.
func pickedMessages(s *scenarios.Scenario, h *scenarios.History) (clues []string) {
	for _, m := range h.Messages {
		if h.IsPicked(m) && len(clues) < mostPicked {
			clues = append(clues, "The scenario held back "+describeHeld(s, h, m))
		}
	}
	return clues
}

func describeHeld(s *scenarios.Scenario, h *scenarios.History, m scenarios.Message) string {
	fate := "never arrived"
	if m.Delivered > 0 {
		fate = "arrived in " + s.SlotName(arrivalSlot(h, m))
	}
	return fmt.Sprintf("%s from %s to %s. It was sent in %s, and %s.", cite(h, m), m.From, m.To, s.SlotName(m.Slot), fate)
}

// wasHeldByScenario leaves out the moment between two slots, in which all links are held.
func wasHeldByScenario(s *scenarios.Scenario, m scenarios.Message) bool {
	return s.Disturbed(m.Slot) || !s.Active(m.Slot, m.From) || !s.Active(m.Slot, m.To)
}

func nameOf(h *scenarios.History, m scenarios.Message) string {
	if h.Describe == nil {
		return path.Base(m.Method)
	}
	name, _ := h.Describe(m)
	return name
}
