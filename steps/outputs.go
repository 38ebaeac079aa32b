package steps

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	slotList = assignment.SlotList
	before   = `before (?:slot (\d+)|the healing phase)`
)

var outputSentences = []sentence{
	{
		pattern: `client (\S+) sees`, example: "client 7 sees:", takes: aTable, judges: true,
		below:   [][]string{{"slot", "operation", "{result}"}, {"1", "{operation}", "any"}},
		meaning: "The first answer to each of its operations. Leave out the columns that do not matter.",
		apply:   func(d *draft, args []string) error { return d.expectRows(args[0], nil) },
	},
	{
		pattern: `client (\S+) sees from server ([^\s:]+)`, example: "client 7 sees from server {b}:", takes: aTable, judges: true,
		below:   [][]string{{"operation", "{result}"}, {"{operation}", "any"}},
		meaning: "That server's answers, where it gives any. A row with a slot demands one.",
		apply:   func(d *draft, args []string) error { return d.expectRows(args[0], args[1:]) },
	},
	{
		pattern: `(exactly|at least|at most) (\d+|` + strings.Join(smallNumbers, "|") + `) of (?:the )?clients (.+?) gets? (.+?)`,
		example: "exactly one of clients 8 and 9 gets {result} {value}", judges: true,
		meaning:   "It counts the clients whose last operation has that result. Also `at least` and `at most`.",
		isAllowed: func(a *assignment.Assignment) bool { return a.Requests.Results != nil },
		apply:     (*draft).expectJoint,
	},
	{
		pattern: `at most (\d+) messages? (?:pass(?:es)? between the servers|leaves? servers? (.+?))(?: in slots? (\d+(?:\s*[-–]\s*\d+)?))?`,
		example: "at most 200 messages pass between the servers in slots 1-2", judges: true,
		meaning: "Replies count too. Also `at most 20 messages leave server {a}`. Without slots it is the whole run.",
		apply: func(d *draft, args []string) (err error) {
			e := scenarios.Expectation{Kind: scenarios.MessageBound, Most: count(args[0]), Servers: assignment.SplitList(args[1])}
			if args[2] != "" {
				e.Slots, err = scenarios.ParseSpan(args[2], scenarios.MaxSlots)
			}
			if err != nil {
				return err
			}
			return d.Expect(e)
		},
	},
	{
		pattern: `answers (?:are due|come) in ` + slotList, example: "answers are due in slots 1-3 and 7", judges: true,
		meaning: "Whatever is asked by the end of each of these slots is answered by then.",
		apply: func(d *draft, args []string) error {
			return d.ExpectInSlots(args[0], scenarios.Expectation{Kind: scenarios.Answered})
		},
	},
	{
		pattern: `(?:client (\S+) gets |there is )?no answer ` + before, example: "client 7 gets no answer before slot 3", judges: true,
		meaning: "For all clients: `there is no answer before slot 3`.",
		apply: func(d *draft, args []string) error {
			return d.Expect(scenarios.Expectation{Kind: scenarios.Unanswered, Client: args[0], Before: d.slotOrHealing(args[1])})
		},
	},
	{
		pattern: `nothing (?:that client (\S+) asks|asked) in ` + slotList + ` is answered ` + before,
		example: "nothing asked in slots 2-3 is answered before slot 4", judges: true,
		meaning: "For one client: `nothing that client 7 asks in slot 2 is answered before slot 4`.",
		apply: func(d *draft, args []string) error {
			return d.ExpectInSlots(args[1], scenarios.Expectation{Kind: scenarios.Unanswered, Client: args[0], Before: d.slotOrHealing(args[2])})
		},
	},
	{
		pattern: `no rule is broken`, example: "no rule is broken", judges: true, judgesRules: true,
		meaning: "For a scenario that expects no more than the rules, which are always checked.",
		apply:   func(*draft, []string) error { return nil },
	},
}

func (d *draft) slotOrHealing(digits string) int {
	if digits == "" {
		return d.HealingSlot()
	}
	return count(digits)
}

func (d *draft) expectRows(client string, servers []string) error {
	e := scenarios.Expectation{Kind: scenarios.Sees, Client: client, Servers: servers}
	err := d.eachRow(nil, d.Assignment.Columns(), func(cells map[string]string) error {
		row, err := d.Assignment.ParseRow(cells)
		e.Rows = append(e.Rows, row)
		return err
	})
	if err != nil {
		return err
	}
	return d.Expect(e)
}

var smallNumbers = []string{"none", "one", "two", "three", "four", "five"}

func (d *draft) expectJoint(args []string) error {
	amount := max(count(args[1]), slices.Index(smallNumbers, strings.ToLower(args[1])))
	e := scenarios.Expectation{Kind: scenarios.Joint, Clients: assignment.SplitList(args[2]), OneOf: args[3:], Least: amount, Most: amount}
	switch strings.ToLower(strings.Join(strings.Fields(args[0]), " ")) {
	case "at least":
		e.Most = assignment.Unbounded
	case "at most":
		e.Least = 0
	}
	first, rest, _ := strings.Cut(args[3], " ")
	if rest != "" && slices.Contains(d.Assignment.Requests.Results, strings.ToLower(first)) {
		e.Subject, e.OneOf = first, []string{strings.TrimSpace(rest)}
	}
	return d.Expect(e)
}
