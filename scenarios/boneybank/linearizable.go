package boneybank

import (
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// entry is a bank operation with its numbers read.
type entry struct {
	op                     *scenarios.Operation
	amount, value, balance decimal.Decimal
	// answered is false also for a reply that breaks the contract, which tells nothing.
	answered bool
}

// byAccount lists each account's operations in the order of their calls.
func byAccount(h *scenarios.History) [][]*entry {
	var accounts [][]*entry
	index := map[string]int{}
	for _, op := range h.Operations {
		if op.Op == compareAndSwap {
			continue
		}
		e := &entry{op: op}
		e.amount, _ = repliedNumber(op.Args[amountField])
		if answer := op.First(); answer != nil && answer.Flaw == "" {
			e.answered = true
			e.value, _ = decimal.NewFromString(answer.Result[valueField])
			e.balance, _ = decimal.NewFromString(answer.Result[balanceField])
		}
		account := op.Args[accountField]
		if _, known := index[account]; !known {
			index[account], accounts = len(accounts), append(accounts, nil)
		}
		accounts[index[account]] = append(accounts[index[account]], e)
	}
	return accounts
}

// change is what an answered operation says that it did to the balance.
func (e *entry) change() decimal.Decimal {
	if e.op.Op == withdraw {
		return e.value.Neg()
	}
	return e.amount
}

// apply is the bank's sequential specification.
func apply(balance decimal.Decimal, op string, amount decimal.Decimal) (value, next decimal.Decimal) {
	switch {
	case op == deposit:
		return decimal.Zero, balance.Add(amount)
	case op == withdraw && amount.LessThanOrEqual(balance):
		return amount, balance.Sub(amount)
	}
	return decimal.Zero, balance
}

var account = check.Model[decimal.Decimal, *entry]{
	Operation: func(e *entry) *scenarios.Operation { return e.op },
	Equal:     decimal.Decimal.Equal,
	Step: func(balance decimal.Decimal, e *entry) (decimal.Decimal, bool) {
		value, next := apply(balance, e.op.Op, e.amount)
		return next, !e.answered || value.Equal(e.value) && next.Equal(e.balance)
	},
}

func linearizable(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	if check.WellFormed(s, h) != nil {
		return nil
	}
	return linearizableBy(s, h, time.Now().Add(check.Budget))
}

// linearizableBy judges episode by episode. The balance after a legal episode is the same in every
// order that explains it, since the answers say what each operation changed.
func linearizableBy(s *scenarios.Scenario, h *scenarios.History, deadline time.Time) *scenarios.Finding {
	var undecided *scenarios.Finding
	for _, entries := range byAccount(h) {
		balance := decimal.Zero
		for _, episode := range account.Episodes(entries) {
			switch account.Linearize(balance, episode, deadline) {
			case scenarios.Fail:
				return contradiction(s, balance, episode)
			case scenarios.Inconclusive:
				undecided = outOfBudget(len(episode))
			default:
			}
			for _, e := range episode {
				balance = balance.Add(e.change())
			}
		}
	}
	return undecided
}

func outOfBudget(operations int) *scenarios.Finding {
	return &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "linearizable", Message: fmt.Sprintf(
		"The search for an order of %d overlapping operations ran out of its budget of %v.", operations, check.Budget)}
}

const maxListed = 20

func contradiction(s *scenarios.Scenario, balance decimal.Decimal, episode []*entry) *scenarios.Finding {
	first := episode[0].op
	if len(episode) == 1 {
		value, next := apply(balance, first.Op, episode[0].amount)
		right := scenarios.Fields{balanceField: next.String()}
		if first.Op == withdraw {
			right[valueField] = value.String()
		}
		return check.Breach("linearizable", "%s gave %s in %s, but the operations before it had left %s, so it must give %s.",
			first, check.Describe(first.First().Result), s.SlotName(first.First().Slot), balance, check.Describe(right))
	}
	finding := check.Breach("linearizable", "starting from a balance of %s in %s, no order of %d overlapping operations explains their answers.",
		balance, s.SlotName(first.Slot), len(episode))
	finding.Detail = listAnswers(episode)
	return finding
}

func listAnswers(entries []*entry) string {
	var lines []string
	for _, e := range entries[:min(len(entries), maxListed)] {
		if e.answered {
			lines = append(lines, fmt.Sprintf("%s gave %s", e.op, check.Describe(e.op.First().Result)))
		} else {
			lines = append(lines, fmt.Sprintf("%s had no answer", e.op))
		}
	}
	return strings.Join(lines, "\n")
}
