package ledger

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// MoneyIsConserved compares each closing balance with the sum of what the clients were told.
func MoneyIsConserved(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, entries := range byAccount(h) {
		sum := decimal.Zero
		for _, e := range entries {
			if !e.answered {
				break
			}
			if e.op.Origin == scenarios.FromAudit && !e.balance.Equal(sum) {
				return check.Breach("exactly-once", "%s gave %s, but the answered operations add up to %s: one was lost or executed twice.",
					e.op, e.balance, sum)
			}
			sum = sum.Add(e.change())
		}
	}
	return nil
}

// FinalBalance expects the balance of Account after the healing phase to be OneOf.
const FinalBalance scenarios.Kind = "final_balance"

// VetFinalBalance brings such an expectation into its usual form.
func VetFinalBalance(e *scenarios.Expectation) (err error) {
	if len(e.OneOf) == 0 {
		return textfile.Hintf("give an amount", "the expected balance is missing")
	}
	e.OneOf = slices.Clone(e.OneOf)
	for i, text := range e.OneOf {
		if e.OneOf[i], err = ParseBalance(text); err != nil {
			return err
		}
	}
	return checkAccount(e.Account)
}

// VerifyFinalBalance judges one by every closing read of its account.
func VerifyFinalBalance(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	finding := check.Breach(check.Expected, "the final balance could not be read.")
	for _, op := range h.Operations {
		if op.Origin != scenarios.FromAudit || op.First() == nil || op.Args[AccountField] != e.Account {
			continue
		}
		if balance := op.First().Result[BalanceField]; !slices.Contains(e.OneOf, balance) {
			return check.Breach(check.Expected, "%s gave balance %s, but %s was expected.", op, balance, textfile.List(e.OneOf, "or"))
		}
		finding = nil
	}
	return finding
}
