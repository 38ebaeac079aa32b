package assignment

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// SetSlotLength takes milliseconds.
func (b *Builder) SetSlotLength(text string) error {
	length, err := ParseMilliseconds(text)
	if err != nil {
		return err
	}
	if length == 0 {
		return textfile.Hintf("give its length in milliseconds", "a slot cannot last 0 ms")
	}
	b.Scenario.SlotLength = length
	return nil
}

// SetSlots gives slots their state. The schedule must come to describe each slot once.
func (b *Builder) SetSlots(span scenarios.Span, state scenarios.Slot) error {
	if span.First < 1 || span.Last > scenarios.MaxSlots {
		return textfile.Hintf("use fewer", "slots count from 1 to the limit of %d", scenarios.MaxSlots)
	}
	for len(b.described) < span.Last {
		b.described, b.Scenario.Schedule = append(b.described, false), append(b.Scenario.Schedule, scenarios.Slot{})
	}
	state, err := b.resolve(state)
	for slot := span.First; slot <= span.Last; slot++ {
		if b.described[slot-1] {
			return textfile.Hintf("describe each slot once", "slot %d is in the schedule already", slot)
		}
		b.described[slot-1], b.Scenario.Schedule[slot-1] = true, state
	}
	return err
}

func (b *Builder) resolve(written scenarios.Slot) (state scenarios.Slot, err error) {
	switch {
	case !b.Assignment.Failures.Freezes && len(written.Frozen) > 0:
		return state, textfile.Hintf("list them as crashed", "servers of %s do not freeze", b.Assignment.Title)
	case !b.Assignment.Failures.Crashes && len(written.Crashed) > 0:
		return state, textfile.Hintf("list them as frozen", "servers of %s do not crash", b.Assignment.Title)
	}
	if state.Frozen, err = b.ServerIDs(written.Frozen); err != nil {
		return state, err
	}
	if state.Crashed, err = b.ServerIDs(written.Crashed); err != nil {
		return state, err
	}
	if state.Suspected, err = b.ServerIDs(written.Suspected); err != nil {
		return state, err
	}
	for _, suspicion := range written.Suspicions {
		ids, err := b.ServerIDs([]string{suspicion.By, suspicion.Of})
		if err != nil {
			return state, err
		}
		if ids[0] == ids[1] {
			return state, textfile.Hintf("name another server", "server %s cannot suspect itself", ids[0])
		}
		state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: ids[0], Of: ids[1]})
	}
	return state.Sorted(b.Scenario.Servers), nil
}

// StartLate keeps a server from starting before a slot.
func (b *Builder) StartLate(idText string, slot int) error {
	id, err := b.ServerID(idText)
	if err != nil {
		return err
	}
	if slot > 1 {
		b.Scenario.Server(id).StartSlot = slot
	}
	return b.mention(slot)
}

// Cut breaks the servers' connections at the start of a slot.
func (b *Builder) Cut(slot int) error {
	b.Scenario.Cuts = append(b.Scenario.Cuts, slot)
	return b.mention(slot)
}

// AddWait lets some real seconds pass at the end of a slot.
func (b *Builder) AddWait(slot int, seconds string) error {
	length, err := time.ParseDuration(seconds + "s")
	if err != nil || length < time.Millisecond || strings.Trim(seconds, "0123456789.") != "" {
		return textfile.Hintf("write a number such as 12 or 0.5", "%q is not a number of seconds", textfile.Shorten(seconds, 40))
	}
	left := scenarios.MaxWait
	for _, wait := range b.Scenario.Waits {
		left -= wait.Length
	}
	if length > left {
		return textfile.Hintf("wait less", "a scenario's real time is over the limit of %v seconds", scenarios.MaxWait.Seconds())
	}
	b.Scenario.Waits = append(b.Scenario.Waits, scenarios.Wait{Slot: slot, Length: length})
	return b.mention(slot)
}

// SetOrder lets messages pass one at a time. Each link is written as "1 to 2".
func (b *Builder) SetOrder(links []string) error {
	if b.Scenario.Order != nil || len(links) > scenarios.MaxMoves {
		return textfile.Hintf("join the orders into one, or shorten the order", "a scenario can have only one order of messages, with at most %d links", scenarios.MaxMoves)
	}
	b.Scenario.Order = &scenarios.Order{}
	for _, text := range links {
		words := strings.Fields(text)
		if len(words) != 3 || !strings.EqualFold(words[1], "to") {
			return textfile.Hintf(`write "1 to 2, 2 to 1"`, "%q is not a link", strings.TrimSpace(text))
		}
		ids, err := b.ServerIDs([]string{words[0], words[2]})
		if err != nil {
			return err
		}
		if ids[0] == ids[1] {
			return textfile.Hintf("name different servers for the two ends of the link", "server %s is on both sides", ids[0])
		}
		b.Scenario.Order.First = append(b.Scenario.Order.First, scenarios.Link{From: ids[0], To: ids[1]})
	}
	return nil
}

// mention checks a slot number. A scenario without a schedule gets the slots that it mentions.
func (b *Builder) mention(slot int) error {
	switch {
	case slot < 1 || slot > scenarios.MaxSlots:
		return textfile.Hintf(fmt.Sprintf("slots count from 1 to the limit of %d", scenarios.MaxSlots), "there is no slot %d", slot)
	case len(b.described) > 0 && slot > len(b.described):
		return textfile.Hintf("add it to the schedule", "there is no slot %d: the schedule ends with slot %d", slot, len(b.described))
	}
	b.lastMentioned = max(b.lastMentioned, slot)
	return nil
}

func (b *Builder) finishSchedule() error {
	s := b.Scenario
	if len(b.described) == 0 {
		s.Schedule = make(scenarios.Schedule, max(1, b.lastMentioned))
		return nil
	}
	if gap := slices.Index(b.described, false); gap >= 0 {
		return textfile.Hintf("list every slot; a range such as 2-5 covers several", "the schedule leaves out slot %d", gap+1)
	}
	for _, span := range s.Schedule.Runs() {
		state := s.Schedule.At(span.First).Sorted(s.Servers)
		for _, id := range s.Schedule.At(span.First - 1).Crashed {
			if !slices.Contains(state.Crashed, id) && !b.Assignment.Failures.Restarts {
				return textfile.Hintf("list it as crashed in every later slot", "server %s has crashed, and cannot restart in slot %d", id, span.First)
			}
		}
		for slot := span.First; slot <= span.Last; slot++ {
			s.Schedule[slot-1] = state
		}
	}
	return b.mention(max(1, b.lastMentioned))
}
