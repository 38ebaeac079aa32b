package boneybank

import (
	"math/rand/v2"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

// amountStyles are small amounts that collide, larger ones that tell orders apart, ones that
// binary fractions get wrong, and ones with more digits than 53 bits hold.
var amountStyles = [][]string{
	{"1", "2", "3"}, {"1", "10", "25", "40", "100"}, {"0.1", "0.2", "7.35", "16777217"}, {"0.00000001", "90071992.54740993", "999999999999.99999999"},
}

func workload(s *scenarios.Scenario, random *rand.Rand) func(slot int) scenarios.Request {
	banks := s.Group(bank)
	if banks == nil {
		// Callers keep to a few slots at a time, so that they race, and look back at decided ones.
		back := 1 + random.IntN(3)/2
		return func(slot int) scenarios.Request {
			return swapRequest(max(1, slot-random.IntN(back)), 11+random.IntN(89))
		}
	}
	amounts, accounts := amountStyles[random.IntN(len(amountStyles))], []string{""}
	if random.IntN(6) == 0 {
		accounts = []string{"", "alice"}
	}
	return func(slot int) scenarios.Request {
		if random.IntN(16) == 0 {
			return swapRequest(slot+1, number(banks[random.IntN(len(banks))]))
		}
		op := []string{ledger.Deposit, ledger.Deposit, ledger.Withdraw, ledger.Withdraw, ledger.Read}[random.IntN(5)]
		request, _ := ledger.NewRequest(op, accounts[random.IntN(len(accounts))], amounts[random.IntN(len(amounts))])
		return request
	}
}

func universal(s *scenarios.Scenario) []scenarios.Expectation {
	if s.Group(bank) == nil {
		return nil
	}
	everySlot := scenarios.Span{First: 1, Last: len(s.Schedule)}
	return []scenarios.Expectation{{Kind: LowestLeads}, {Kind: HonestRoles}, {Kind: Primary, Slots: everySlot, OneOf: s.Group(bank)}}
}
