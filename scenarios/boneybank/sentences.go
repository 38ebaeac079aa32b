package boneybank

import (
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const (
	lowestLeadsSentence = "every bank server proposes the lowest one that it does not suspect"
	honestRolesSentence = "every reply says truly whether it comes from the primary"
	primariesSentence   = "the primaries are"
)

var (
	primaryColumns = []string{"slot", "primary"}
	sentences      = []assignment.Sentence{
		{Pattern: `the primary of ` + assignment.SlotList + ` is (?:one of )?(.+?)`, Example: "the primary of slot 2 is 4 or 5",
			Meaning: "Boney has named one of these for the slot.",
			Expects: true, Read: readPrimary},
		{Pattern: primariesSentence, Example: primariesSentence + ":",
			Meaning: "The same for several slots.",
			Table:   [][]string{primaryColumns, {"2-3", "5 or 6"}}, Expects: true, Read: readPrimary},
		ledger.FinalBalanceSentence,
	}
)

func readPrimary(b *assignment.Builder, args []string) error {
	return b.ExpectInSlots(args[0], scenarios.Expectation{Kind: Primary, OneOf: assignment.SplitList(args[1])})
}

func sayPrimaries(list []scenarios.Expectation) []assignment.Saying {
	if len(list) == 1 {
		return []assignment.Saying{{Text: "the primary of " + list[0].Slots.Slots() + " is " + textfile.List(list[0].OneOf, "or")}}
	}
	table := [][]string{primaryColumns}
	for _, e := range list {
		table = append(table, []string{e.Slots.String(), textfile.List(e.OneOf, "or")})
	}
	return []assignment.Saying{{Text: primariesSentence + ":", Table: table}}
}
