package ledger

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger/order"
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
		if op.Op != Deposit && op.Op != Withdraw && op.Op != Read {
			continue
		}
		e := &entry{op: op}
		e.amount, _ = RepliedNumber(op.Args[AmountField])
		if answer := op.First(); answer != nil && answer.Flaw == "" {
			e.answered = true
			e.value, _ = decimal.NewFromString(answer.Result[ValueField])
			e.balance, _ = decimal.NewFromString(answer.Result[BalanceField])
		}
		account := op.Args[AccountField]
		if _, known := index[account]; !known {
			index[account], accounts = len(accounts), append(accounts, nil)
		}
		accounts[index[account]] = append(accounts[index[account]], e)
	}
	return accounts
}

// change is what an answered operation says that it did to the balance.
func (e *entry) change() decimal.Decimal {
	if e.op.Op == Withdraw {
		return e.value.Neg()
	}
	return e.amount
}

// Apply is the bank's sequential specification.
func Apply(balance decimal.Decimal, op string, amount decimal.Decimal) (value, next decimal.Decimal) {
	switch {
	case op == Deposit:
		return decimal.Zero, balance.Add(amount)
	case op == Withdraw && amount.LessThanOrEqual(balance):
		return amount, balance.Sub(amount)
	}
	return decimal.Zero, balance
}

var account = check.Model[decimal.Decimal, *entry]{
	Operation: func(e *entry) *scenarios.Operation { return e.op },
	Equal:     decimal.Decimal.Equal,
	Step: func(balance decimal.Decimal, e *entry) (decimal.Decimal, bool) {
		value, next := Apply(balance, e.op.Op, e.amount)
		return next, !e.answered || value.Equal(e.value) && next.Equal(e.balance)
	},
}

// Linearizable holds if some order of each account's operations respects real time and explains every answer.
func Linearizable(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	if check.WellFormed(s, h) != nil {
		return nil
	}
	return linearizableBy(s, h, time.Now().Add(check.Budget))
}

// maxForPorcupine bounds an episode that Porcupine gets. Its memory grows with the square of that.
const maxForPorcupine = 2000

// linearizableBy gives half of the time to the fast search, and the rest to Porcupine.
func linearizableBy(s *scenarios.Scenario, h *scenarios.History, deadline time.Time) (undecided *scenarios.Finding) {
	halfway := deadline.Add(-check.Budget / 2)
	for _, entries := range byAccount(h) {
		finding := searchOrder(s, entries, halfway)
		if finding != nil && finding.Verdict == scenarios.Inconclusive {
			finding = askPorcupine(entries, deadline)
		}
		if finding != nil && finding.Verdict == scenarios.Fail {
			return finding
		}
		undecided = cmp.Or(undecided, finding)
	}
	return undecided
}

// before is the balance that an answered operation says it started from.
func (e *entry) before() decimal.Decimal {
	return e.balance.Sub(e.change())
}

func searchOrder(s *scenarios.Scenario, entries []*entry, deadline time.Time) *scenarios.Finding {
	answered, ops := make([]*entry, 0, len(entries)), make([]order.Op, 0, len(entries))
	var open []order.Open
	for _, e := range entries {
		if !e.answered {
			if e.op.Op == Withdraw {
				open = append(open, order.Open{Call: int64(e.op.Call), Change: e.amount.Neg()})
			} else {
				open = append(open, order.Open{Call: int64(e.op.Call), Change: e.amount})
			}
			continue
		}
		before := e.before()
		if _, legal := account.Step(before, e); !legal || before.IsNegative() {
			return blaming(check.Breach("linearizable", "%s, which is impossible for any previous balance.", e.gave(s)), e)
		}
		answer := e.op.First()
		answered, ops = append(answered, e), append(ops, order.Op{Call: int64(e.op.Call), Return: int64(answer.At), Before: before, After: e.balance, Seq: answer.Seq})
	}
	verdict := order.Check(ops, open, deadline)
	var culprits []*entry
	for _, i := range verdict.Culprits {
		culprits = append(culprits, answered[i])
	}
	var finding *scenarios.Finding
	switch verdict.Outcome {
	case order.Legal:
		return nil
	case order.Undecided:
		return outOfBudget(len(entries))
	case order.Unexplained:
		earlier := "the account started at 0"
		if len(culprits) > 1 {
			earlier = fmt.Sprintf("%s had returned %s", culprits[1].op, culprits[1].balance)
		}
		finding = check.Breach("linearizable", "%s, after %s; no operation in between can have changed the balance to %s.", culprits[0].gave(s), earlier, culprits[0].before())
		return blaming(finding, culprits...)
	case order.Shared:
		finding = check.Breach("linearizable", "%s, so the balance before it was %s, but other operations had already changed that balance.", culprits[0].gave(s), culprits[0].before())
	case order.Stuck:
		finding = check.Breach("linearizable", "%s, and no order of the operations around it explains all their answers.", culprits[0].gave(s))
	}
	finding.Detail = listAnswers(culprits)
	return blaming(finding, culprits...)
}

func blaming(finding *scenarios.Finding, entries ...*entry) *scenarios.Finding {
	for _, e := range entries[:min(len(entries), maxListed)] {
		finding.Blame(e.op)
	}
	return finding
}

func (e *entry) gave(s *scenarios.Scenario) string {
	text := fmt.Sprintf("%s gave %s", e.op, check.Describe(e.op.First().Result))
	if slot := e.op.First().Slot; slot > 0 {
		text += " in " + s.SlotName(slot)
	}
	return text
}

// askPorcupine judges episode by episode. The balance after a legal episode is the same in every
// order that explains it, since the answers say what each operation changed.
func askPorcupine(entries []*entry, deadline time.Time) (undecided *scenarios.Finding) {
	balance := decimal.Zero
	for _, episode := range account.Episodes(entries) {
		verdict := scenarios.Inconclusive
		if len(episode) <= maxForPorcupine {
			verdict = account.Linearize(balance, episode, deadline)
		}
		switch verdict {
		case scenarios.Fail:
			finding := check.Breach("linearizable", "starting from a balance of %s, no order of %d overlapping operations explains their answers.", balance, len(episode))
			finding.Detail = listAnswers(episode)
			return blaming(finding, episode...)
		case scenarios.Inconclusive:
			undecided = outOfBudget(len(episode))
		default:
		}
		for _, e := range episode {
			balance = balance.Add(e.change())
		}
	}
	return undecided
}

func outOfBudget(operations int) *scenarios.Finding {
	return &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: "linearizable", Message: fmt.Sprintf(
		"The search for an order of %d overlapping operations reached its time limit of %v.", operations, check.Budget)}
}

const maxListed = 20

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
