package steps

import (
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
		below: "| slot | operation  | balance |\n| 1    | deposit 10 | 10      |",
		apply: func(d *draft, args []string) error {
			e := scenarios.Expectation{Kind: scenarios.Sees, Client: args[0]}
			err := d.eachRow(nil, d.Assignment.Columns(), func(cells map[string]string) error {
				row, err := d.Assignment.ParseRow(cells)
				e.Rows = append(e.Rows, row)
				return err
			})
			if err != nil {
				return err
			}
			return d.Expect(e)
		},
	},
	{
		pattern: `answers (?:are due|come) in ` + slotList, example: "answers are due in slots 1-3 and 7", judges: true,
		apply: func(d *draft, args []string) error {
			return d.ExpectInSlots(args[0], scenarios.Expectation{Kind: scenarios.Answered})
		},
	},
	{
		pattern: `(?:client (\S+) gets |there is )?no answer ` + before, example: "client 7 gets no answer before slot 3", judges: true,
		apply: func(d *draft, args []string) error {
			return d.Expect(scenarios.Expectation{Kind: scenarios.Unanswered, Client: args[0], Before: d.slotOrHealing(args[1])})
		},
	},
	{
		pattern: `nothing (?:that client (\S+) asks|asked) in ` + slotList + ` is answered ` + before,
		example: "nothing asked in slots 2-3 is answered before slot 4", judges: true,
		apply: func(d *draft, args []string) error {
			return d.ExpectInSlots(args[1], scenarios.Expectation{Kind: scenarios.Unanswered, Client: args[0], Before: d.slotOrHealing(args[2])})
		},
	},
	{
		pattern: `no rule is broken`, example: "no rule is broken", judges: true, judgesRules: true,
		apply: func(*draft, []string) error { return nil },
	},
}

func (d *draft) slotOrHealing(digits string) int {
	if digits == "" {
		return d.HealingSlot()
	}
	return count(digits)
}
