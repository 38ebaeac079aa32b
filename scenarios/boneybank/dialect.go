package boneybank

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var dialect = assignment.Dialect{
	ClientWord: "client", ParseSlot: parseSlot, FormatSlot: formatSlot, ParseLine: parseLine, FormatStep: formatStep,
	Carry:         func(previous scenarios.Slot) scenarios.Slot { return previous },
	DefaultScript: "D 25.5\nW 10\nR\nS 1000\n",
}

var triple = lazy.MustCompile(`(?i)^\(\s*(\w+)[\s,;]+([NF])[\s,;]+(S|NS)\s*\)[\s,;]*`)

func parseSlot(b *assignment.Builder, text string, previous scenarios.Slot, warn func(error)) (scenarios.Slot, error) {
	var state scenarios.Slot
	var listed, missing []string
	add := func(id string, frozen, suspected bool) {
		if frozen {
			state.Frozen = append(state.Frozen, id)
		}
		if suspected {
			state.Suspected = append(state.Suspected, id)
		}
	}
	for text != "" {
		match := triple.FindStringSubmatch(text)
		if match == nil {
			bad, _, _ := strings.Cut(text[1:], "(")
			return state, textfile.Hintf("write (id, N or F, S or NS), as in (4, F, NS)", "%q is not the state of a server", strings.TrimSpace(text[:1]+bad))
		}
		text = text[len(match[0]):]
		client, _ := b.Assignment.ParseID(match[1])
		if b.Scenario.Client(client) != nil {
			warn(config.ClientState(client))
			continue
		}
		id, err := b.ServerID(match[1])
		if err != nil {
			return state, err
		}
		if slices.Contains(listed, id) {
			return state, textfile.Hintf("give each server one state", "server %s is listed twice", id)
		}
		listed = append(listed, id)
		add(id, strings.EqualFold(match[2], "F"), strings.EqualFold(match[3], "S"))
	}
	for _, server := range b.Scenario.Servers {
		if !slices.Contains(listed, server.ID) {
			missing = append(missing, server.ID)
			add(server.ID, slices.Contains(previous.Frozen, server.ID), slices.Contains(previous.Suspected, server.ID))
		}
	}
	if missing != nil {
		warn(textfile.Hintf("list every server", "no state is given for %s, so the previous state is kept", textfile.List(missing, "and")))
	}
	return state, nil
}

func formatSlot(s *scenarios.Scenario, slot int) (string, error) {
	state := s.Schedule.At(slot)
	if len(state.Suspicions) > 0 {
		return "", fmt.Errorf("in slot %d only some servers suspect %s, but an F line can only say that the whole group suspects a server", slot, state.Suspicions[0].Of)
	}
	var triples []string
	for _, server := range s.Servers {
		frozen, suspected := "N", "NS"
		if slices.Contains(state.Frozen, server.ID) {
			frozen = "F"
		}
		if slices.Contains(state.Suspected, server.ID) {
			suspected = "S"
		}
		triples = append(triples, fmt.Sprintf("(%s, %s, %s)", server.ID, frozen, suspected))
	}
	return strings.Join(triples, " "), nil
}

var (
	scriptOps = map[string]string{"D": ledger.Deposit, "W": ledger.Withdraw, "R": ledger.Read}
	// Nobody pads decimals to three places, but some mark thousands with a point.
	pointedThousands = lazy.MustCompile(`^[1-9]\d{0,2}\.\d\d0$`)
)

func parseLine(line string, warn func(error)) ([]scenarios.Step, error) {
	const syntax = "a line is D [account] amount, W [account] amount, R [account] or S milliseconds"
	words := strings.Fields(line)
	command, args := strings.ToUpper(words[0]), words[1:]
	op, amount := scriptOps[command], ""
	switch {
	case command == "S":
		wait, err := assignment.ParseMilliseconds(strings.Join(args, " "))
		return []scenarios.Step{{Wait: wait}}, err
	case command == "DO" && len(args) == 1:
		warn(textfile.Hintf("scripts loop until the last slot ends; --once runs them once", "DO is not in the course's script language, and is ignored"))
		return nil, nil
	case op == "":
		return nil, textfile.Hintf(syntax, "unknown command %q", textfile.Shorten(words[0], 40))
	case op != ledger.Read && len(args) == 0:
		return nil, textfile.Hintf(syntax, "%s needs an amount", command)
	case op != ledger.Read:
		args, amount = args[:len(args)-1], args[len(args)-1]
	}
	if len(args) > 1 {
		return nil, textfile.Hintf(syntax, "%s has too many arguments", command)
	}
	request, err := ledger.NewRequest(op, strings.Join(args, ""), amount)
	if err == nil && pointedThousands.MatchString(amount) {
		warn(textfile.Hintf("write "+strings.Replace(amount, ".", "", 1)+" if the point is a thousands separator", "%s is read as %s", amount, request.Args[ledger.AmountField]))
	}
	return []scenarios.Step{{Request: request}}, err
}

func formatStep(step scenarios.Step) (string, error) {
	if step.IsWait() {
		return fmt.Sprintf("S %d", step.Wait.Milliseconds()), nil
	}
	for command, op := range scriptOps {
		if op == step.Request.Op {
			return strings.Join(strings.Fields(command+" "+step.Request.Args[ledger.AccountField]+" "+step.Request.Args[ledger.AmountField]), " "), nil
		}
	}
	return "", fmt.Errorf("a client script cannot say %s", step.Request.Text)
}
