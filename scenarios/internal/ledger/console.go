package ledger

import (
	"maps"
	"time"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// progress is an account's balance and how many operations of each client it has seen.
type progress struct {
	balance decimal.Decimal
	done    map[string]int
}

// InClientOrder is linearizability with the wide intervals of a console, which by themselves do not
// keep a client's operations in order, and with answers that may leave out a field.
func InClientOrder(s *scenarios.Scenario, h *scenarios.History, deadline time.Time) *scenarios.Finding {
	if check.WellFormed(s, h) != nil {
		return nil
	}
	for _, entries := range byAccount(h) {
		place, count := map[*entry]int{}, map[string]int{}
		for _, e := range entries {
			place[e] = count[e.op.Client]
			count[e.op.Client]++
		}
		model := check.Model[progress, *entry]{
			Operation: account.Operation,
			// The operations taken so far, which Porcupine compares too, decide the rest.
			Equal: func(a, b progress) bool { return a.balance.Equal(b.balance) },
			Step: func(state progress, e *entry) (progress, bool) {
				value, balance := Apply(state.balance, e.op.Op, e.amount)
				if state.done[e.op.Client] != place[e] || e.shows(BalanceField) && !balance.Equal(e.balance) || e.shows(ValueField) && !value.Equal(e.value) {
					return state, false
				}
				next := progress{balance, maps.Clone(state.done)}
				next.done[e.op.Client]++
				return next, true
			},
		}
		switch model.Linearize(progress{done: map[string]int{}}, entries, deadline) {
		case scenarios.Fail:
			finding := check.Breach("linearizable", "no order of the %d operations explains their answers.", len(entries))
			finding.Detail = listAnswers(entries)
			return blaming(finding, entries...)
		case scenarios.Inconclusive:
			return outOfBudget(len(entries))
		default:
		}
	}
	return nil
}

func (e *entry) shows(field string) bool {
	return e.answered && e.op.First().Result[field] != ""
}
