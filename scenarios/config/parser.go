package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// parser takes the P lines as they come and keeps the others for later, so their order is free.
type parser struct {
	file     *textfile.File
	builder  *assignment.Builder
	problems textfile.Problems
	// settings holds the S, T and D lines by letter, and slots the F lines, without their heads.
	settings     map[string]line
	slots        map[int]line
	clientLines  map[string]int
	firstProcess int
	// badServer is set when F lines may name a server that could not be declared.
	badServer bool
	slotCount int
}

const clientRole = "client"

var slotLine = lazy.MustCompile(`^(\d{1,9})(?:[\s:]+|$|(\())(.*)`)

func (p *parser) take(l line) error {
	command, rest := firstWord(l.text)
	switch command = strings.ToUpper(command); command {
	case "P":
		p.firstProcess = cmp.Or(p.firstProcess, l.number)
		return p.declare(l.number, rest)
	case "S", "T", "D":
		return keepOnce(p.settings, command, line{l.number, rest}, command+" line")
	case "F":
		match := slotLine.FindStringSubmatch(rest)
		if match == nil {
			return textfile.Hintf("write the slot's number after F", "this F line names no slot")
		}
		slot, _ := strconv.Atoi(match[1])
		if slot < 1 || slot > scenarios.MaxSlots {
			return textfile.Hintf(fmt.Sprintf("slots count from 1 to the limit of %d", scenarios.MaxSlots), "there is no slot %d", slot)
		}
		return keepOnce(p.slots, slot, line{l.number, match[2] + match[3]}, "F line for slot "+match[1])
	}
	return textfile.Hintf("a line starts with P, S, T, D or F and a space, or with # for a comment", "unknown command %q", textfile.Shorten(command, 40))
}

func keepOnce[K comparable](kept map[K]line, key K, l line, what string) error {
	first, repeated := kept[key]
	switch {
	case !repeated:
		kept[key] = l
		return nil
	case slices.Equal(strings.Fields(first.text), strings.Fields(l.text)):
		return textfile.Problem{Warning: true, Cause: fmt.Sprintf("this repeats line %d", first.number), Hint: "remove one"}
	}
	return textfile.Hintf("remove one, or put # before it", "a second %s, which differs from line %d", what, first.number)
}

func roleOf(a *assignment.Assignment, word string) (string, bool) {
	for _, role := range a.Roles {
		if strings.EqualFold(word, role.Word) {
			return role.Name, true
		}
	}
	return clientRole, strings.EqualFold(word, a.Dialect.ClientWord)
}

func (p *parser) declare(number int, text string) (err error) {
	a := p.builder.Assignment
	id, rest := firstWord(text)
	word, rest := firstWord(rest)
	role, known := roleOf(a, word)
	if known && role == clientRole {
		client, err := p.builder.AddClient(id, true)
		if err == nil {
			client.Script, p.clientLines[client.ID] = scriptName(rest), number
		}
		return err
	}
	if !known {
		words := []string{a.Dialect.ClientWord}
		for _, role := range a.Roles {
			words = append(words, role.Word)
		}
		p.badServer = true
		return textfile.Unknown("role", word, words)
	}
	address, addressErr := ParseAddress(rest)
	if err := p.builder.AddServer(id, role, address); err != nil {
		p.badServer = true
		return err
	}
	return addressErr
}

// scriptName drops a client's own URL, which nothing needs. The name may have spaces.
func scriptName(text string) string {
	words := strings.Fields(text)
	if n := len(words); n > 0 && url.MatchString(words[n-1]) {
		text = strings.TrimSuffix(text, words[n-1])
	} else if n > 1 && url.MatchString(words[0]) {
		text = strings.TrimPrefix(text, words[0])
	}
	return strings.Trim(strings.TrimSpace(text), `"'“”`)
}

// ParseStart reads a time of day as HH:MM:SS.
func ParseStart(text string) (string, error) {
	for _, layout := range []string{"15:4:5", "15:04", "3:04:05 PM", "3:04:05PM", "3:04 PM", "15.04.05"} {
		if start, err := time.Parse(layout, strings.ToUpper(strings.Join(strings.Fields(text), " "))); err == nil {
			return start.Format(time.TimeOnly), nil
		}
	}
	return "", textfile.Hintf("write it as 12:10:15", "%q is not a time of day", text)
}

func (p *parser) readSettings() {
	s := p.builder.Scenario
	// A T without digits is a placeholder that a launcher fills in.
	if l, given := p.settings["T"]; given && strings.ContainsAny(l.text, "0123456789") {
		var err error
		if s.Start, err = ParseStart(l.text); err != nil {
			p.problems.Warn(p.file, l.number, textfile.Hintf("write it as 12:10:15", "%q is not a time of day, and is ignored", l.text))
		}
	}
	if l, given := p.settings["D"]; given {
		p.problems.Add(p.file, l.number, p.builder.SetSlotLength(l.text))
	} else {
		p.problems.Warn(p.file, p.firstProcess, textfile.Hintf("add a line such as D 1000",
			"there is no D line, so a slot lasts %d ms", s.SlotLength.Milliseconds()))
	}
	l, given := p.settings["S"]
	switch count, err := strconv.Atoi(l.text); {
	case !given && len(p.slots) == 0:
		p.problems.Add(p.file, p.firstProcess, textfile.Hintf("add a line such as S 3", "there is no S line to give the number of slots"))
	case !given:
		p.slotCount = slices.Max(slices.Collect(maps.Keys(p.slots)))
		p.problems.Warn(p.file, p.slots[p.slotCount].number, textfile.Hintf(fmt.Sprintf("add the line S %d", p.slotCount),
			"there is no S line, so the run ends with this slot"))
	case err != nil || count < 1 || count > scenarios.MaxSlots:
		p.problems.Add(p.file, l.number, textfile.Hintf("write digits only, as in S 12",
			"%q is not a number of slots from 1 to the limit of %d", l.text, scenarios.MaxSlots))
	default:
		p.slotCount = count
	}
}

func (p *parser) readSchedule() {
	if p.badServer {
		return
	}
	dialect := p.builder.Assignment.Dialect
	last := p.slotCount
	for slot := range p.slots {
		last = max(last, slot)
	}
	var state scenarios.Slot
	// A gap is reported at the line whose states it keeps.
	source := cmp.Or(p.settings["S"].number, p.firstProcess)
	for _, span := range scenarios.Fold(last, func(a, b int) bool { return p.slots[a].number+p.slots[b].number == 0 }) {
		l, given := p.slots[span.First]
		beyond := p.slotCount > 0 && span.First > p.slotCount
		switch {
		case given && beyond:
			p.problems.Warn(p.file, l.number, textfile.Hintf("raise S, or remove the line",
				"slot %d is ignored: the run ends with slot %d", span.First, p.slotCount))
		case given:
			source = l.number
			next, err := dialect.ParseSlot(p.builder, l.text, state, func(err error) { p.problems.Warn(p.file, l.number, err) })
			if err == nil {
				state, err = next, p.builder.SetSlots(span, next)
			}
			p.problems.Add(p.file, l.number, err)
		case span.First <= p.slotCount:
			span.Last, state = min(span.Last, p.slotCount), dialect.Carry(state)
			p.problems.Add(p.file, source, p.builder.SetSlots(span, state))
			if !dialect.GapsAreUsual {
				p.problems.Warn(p.file, source, gapWarning(span))
			}
		}
	}
}

func gapWarning(span scenarios.Span) error {
	const hint = "add F lines if that is not what you mean"
	if span.First == 1 {
		return textfile.Hintf(hint, "there is no F line for %s, so all servers start normal and unsuspected", span.Slots())
	}
	return textfile.Hintf(hint, "there is no F line for %s, so the states of slot %d are kept", span.Slots(), span.First-1)
}
