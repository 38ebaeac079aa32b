package boneybank

import (
	"maps"
	"slices"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/agenda"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
)

const (
	// maxPredictedRows for each client keeps a feature readable.
	maxPredictedRows = 100
	// A prediction stops after so many tries of an operation in a state, or so many operations at once.
	predictionBudget = 1_000_000
	maxOverlap       = 10
)

// forecast follows a run on the scenario clock, with every balance that an account may have.
type forecast struct {
	balances map[string][]decimal.Decimal
	rows     map[string][]scenarios.Row
	budget   int
	// partial marks the clients whose rows leave something out.
	partial map[string]bool
}

// predictOutputs goes as far as the schedule fixes the slot of every answer. After a slot in which
// an answer may come or not, implementations are at different places in their scripts.
func predictOutputs(s *scenarios.Scenario, all []outlook) (expect []scenarios.Expectation) {
	f := &forecast{balances: map[string][]decimal.Decimal{}, rows: map[string][]scenarios.Row{}, budget: predictionBudget, partial: map[string]bool{}}
	complete := f.follow(s, all)
	for _, client := range s.Clients {
		rows := f.rows[client.ID]
		if len(rows) == 0 {
			continue
		}
		if complete && !f.partial[client.ID] && rows[len(rows)-1].Numbers.Last == len(rows) {
			for i := range rows {
				rows[i].Numbers = scenarios.Span{}
			}
		}
		expect = append(expect, scenarios.Expectation{Kind: scenarios.Sees, Client: client.ID, Rows: rows})
	}
	for _, account := range slices.Sorted(maps.Keys(f.balances)) {
		if balances := f.balances[account]; complete && len(balances) == 1 {
			expect = append(expect, scenarios.Expectation{Kind: FinalBalance, Account: account, OneOf: []string{balances[0].String()}})
		}
	}
	return expect
}

func (f *forecast) follow(s *scenarios.Scenario, all []outlook) (complete bool) {
	a := agenda.New(s)
	var open []agenda.Ask
	earliest := 0
	for slot := 1; slot <= s.HealingSlot(); slot++ {
		a.BeginSlot(slot)
		for {
			if len(open) > 0 && all[slot].due {
				if !f.answer(open, slot) {
					return false
				}
				for _, ask := range open {
					a.Answered(ask.Client)
				}
				open = nil
			}
			asks := a.Next()
			if asks == nil {
				break
			}
			if len(open) == 0 {
				earliest = all[slot].earliest
			}
			open = append(open, asks...)
		}
		if len(open) > 0 && earliest <= slot {
			return false
		}
	}
	return true
}

// answer works out what overlapping operations may give. It reports false if that is too much work.
func (f *forecast) answer(asks []agenda.Ask, slot int) bool {
	byAccount := map[string][]agenda.Ask{}
	for _, ask := range asks {
		account := ask.Request.Args[ledger.AccountField]
		byAccount[account] = append(byAccount[account], ask)
	}
	for _, account := range slices.Sorted(maps.Keys(byAccount)) {
		asks := byAccount[account]
		if len(asks) > maxOverlap {
			return false
		}
		results := f.everyOrder(account, asks)
		if f.budget < 0 {
			return false
		}
		for i, ask := range asks {
			f.addRow(ask, slot, results[i])
		}
	}
	return true
}

// everyOrder gives, for each operation, the fields that are the same in all orders.
func (f *forecast) everyOrder(account string, asks []agenda.Ask) []scenarios.Fields {
	type state struct {
		done    uint
		balance string
	}
	if f.balances[account] == nil {
		f.balances[account] = []decimal.Decimal{decimal.Zero}
	}
	states := map[state]decimal.Decimal{}
	for _, balance := range f.balances[account] {
		states[state{0, balance.String()}] = balance
	}
	agreed := make([]scenarios.Fields, len(asks))
	for range asks {
		next := map[state]decimal.Decimal{}
		for from, balance := range states {
			for i, ask := range asks {
				if f.budget--; from.done&(1<<i) != 0 || f.budget < 0 {
					continue
				}
				amount, _ := decimal.NewFromString(ask.Request.Args[ledger.AmountField])
				value, after := ledger.Apply(balance, ask.Request.Op, amount)
				result := scenarios.Fields{ledger.ValueField: value.String(), ledger.BalanceField: after.String()}
				next[state{from.done | 1<<i, result[ledger.BalanceField]}] = after
				if agreed[i] == nil {
					agreed[i] = result
				}
				maps.DeleteFunc(agreed[i], func(field, text string) bool { return result[field] != text })
			}
		}
		states = next
	}
	f.balances[account] = slices.Collect(maps.Values(states))
	return agreed
}

func (f *forecast) addRow(ask agenda.Ask, slot int, result scenarios.Fields) {
	cells := map[string][]string{scenarios.SlotColumn: {strconv.Itoa(slot)}, scenarios.OperationColumn: {ask.Request.Text}}
	if ask.Request.Op != ledger.Withdraw {
		delete(result, ledger.ValueField)
		cells[ledger.ValueField] = []string{""}
	}
	for field, text := range result {
		cells[field] = []string{text}
	}
	rows := f.rows[ask.Client]
	switch n := len(rows); {
	case n > 0 && rows[n-1].Numbers.Last == ask.Number-1 && maps.EqualFunc(rows[n-1].Cells, cells, slices.Equal):
		rows[n-1].Numbers.Last++
	case len(result) == 0 || n == maxPredictedRows:
		f.partial[ask.Client] = true
	default:
		f.rows[ask.Client] = append(rows, scenarios.Row{Numbers: only(ask.Number), Cells: cells})
	}
}
