package ledger

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

var or = lazy.MustCompile(`(?i)\s+or\s+`)

// FinalBalanceSentence reads a FinalBalance.
var FinalBalanceSentence = assignment.Sentence{
	Pattern: `the final balance(?: of (\S+))? is (.+?)`, Example: "the final balance is 70",
	Meaning: "After the healing phase. Also `of alice`, and `70 or 80`.",
	Expects: true,
	Read: func(b *assignment.Builder, args []string) error {
		return b.Expect(scenarios.Expectation{Kind: FinalBalance, Account: args[0], OneOf: or.Split(args[1], -1)})
	},
}

// SayFinalBalances is its inverse.
func SayFinalBalances(list []scenarios.Expectation) (sayings []assignment.Saying) {
	for _, e := range list {
		of := ""
		if e.Account != "" {
			of = " of " + e.Account
		}
		sayings = append(sayings, assignment.Saying{Text: "the final balance" + of + " is " + strings.Join(e.OneOf, " or ")})
	}
	return sayings
}
