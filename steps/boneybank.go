package steps

import (
	"regexp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/boneybank"
)

const (
	checkpointSentence  = "the bank servers only call compareAndSwap"
	lowestLeadsSentence = "every bank server proposes the lowest one that it does not suspect"
	honestRolesSentence = "every reply says truly whether it comes from the primary"
)

var or = regexp.MustCompile(`(?i)\s+or\s+`)

var boneyBankSentences = []sentence{
	{
		pattern: checkpointSentence, example: checkpointSentence, kind: boneybank.Primary,
		apply: func(d *draft, _ []string) error {
			d.Scenario.Checkpoint = true
			return nil
		},
	},
	{
		pattern: `the primary of ` + slotList + ` is (?:one of )?(.+?)`, example: "the primary of slot 2 is 4 or 5",
		kind: boneybank.Primary, judges: true,
		apply: func(d *draft, args []string) error { return d.expectPrimary(args[0], args[1]) },
	},
	{
		pattern: `the primaries are`, example: "the primaries are:", takes: aTable, kind: boneybank.Primary, judges: true,
		below: "| slot | primary |\n| 2-3  | 5 or 6  |",
		apply: func(d *draft, _ []string) error {
			return d.eachRow([]string{"slot", "primary"}, nil, func(cells map[string]string) error {
				return d.expectPrimary(cells["slot"], cells["primary"])
			})
		},
	},
	{
		pattern: `the final balance(?: of (\S+))? is (.+?)`, example: "the final balance is 70",
		kind: boneybank.FinalBalance, judges: true,
		apply: func(d *draft, args []string) error {
			return d.Expect(scenarios.Expectation{Kind: boneybank.FinalBalance, Account: args[0], OneOf: or.Split(args[1], -1)})
		},
	},
	{
		pattern: lowestLeadsSentence, example: lowestLeadsSentence, kind: boneybank.LowestLeads, judges: true,
		apply: func(d *draft, _ []string) error { return d.Expect(scenarios.Expectation{Kind: boneybank.LowestLeads}) },
	},
	{
		pattern: honestRolesSentence, example: honestRolesSentence, kind: boneybank.HonestRoles, judges: true,
		apply: func(d *draft, _ []string) error { return d.Expect(scenarios.Expectation{Kind: boneybank.HonestRoles}) },
	},
}

func (d *draft) expectPrimary(slots, ids string) error {
	return d.expectInSlots(slots, scenarios.Expectation{Kind: boneybank.Primary, OneOf: assignment.SplitList(ids)})
}
