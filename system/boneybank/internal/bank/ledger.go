package bank

import (
	"maps"

	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/system/boneybank/internal/bank/bankpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// remembered is how many results are kept for each client, which waits for its last one only.
const remembered = 1024

type commandID struct {
	client string
	number int64
}

func idOf(command *bankpb.Command) commandID {
	return commandID{command.Client, command.Number}
}

type result struct {
	value, balance string
	seq            int64
}

// ledger is the replicated state.
type ledger struct {
	balances map[string]decimal.Decimal
	// results lets a request that comes late or twice get the answer from its place in the order.
	results map[commandID]result
	// numbers holds, by client, those of its results, and forgotten the highest that was dropped.
	numbers   map[string][]int64
	forgotten map[string]int64
	dropped   int
}

func newLedger() ledger {
	return ledger{balances: map[string]decimal.Decimal{}, results: map[commandID]result{}, numbers: map[string][]int64{}, forgotten: map[string]int64{}}
}

// recall gives an empty result for a command that is too old.
func (l *ledger) recall(command *bankpb.Command) (first result, executed bool) {
	first, executed = l.results[idOf(command)]
	highest, some := l.forgotten[command.Client]
	return first, executed || some && command.Number <= highest
}

func (l *ledger) remember(id commandID, outcome result) {
	numbers := l.numbers[id.client]
	if len(numbers) == remembered {
		delete(l.results, commandID{id.client, numbers[0]})
		l.forgotten[id.client], numbers = max(l.forgotten[id.client], numbers[0]), numbers[1:]
		// A map that is deleted from all the time still grows.
		if l.dropped++; l.dropped > len(l.results) {
			l.results, l.dropped = maps.Collect(maps.All(l.results)), 0
		}
	}
	l.results[id], l.numbers[id.client] = outcome, append(numbers, id.number)
}

// execute applies a command once, although two primaries may have given it two numbers.
func (l *ledger) execute(seq int64, command *bankpb.Command, out *machine.Outbox) result {
	if first, executed := l.recall(command); executed {
		return first
	}
	// The service refuses a bad amount before it is ordered; a read's empty one gives zero.
	amount, _ := decimal.NewFromString(command.Amount)
	balance := l.balances[command.Account]
	outcome := result{seq: seq}
	switch command.Kind {
	case bankpb.Command_DEPOSIT:
		balance = balance.Add(amount)
	case bankpb.Command_WITHDRAW:
		if amount.GreaterThan(balance) {
			amount = decimal.Zero
		}
		balance = balance.Sub(amount)
		outcome.value = amount.String()
	case bankpb.Command_READ:
	}
	outcome.balance = balance.String()
	l.balances[command.Account] = balance
	l.remember(idOf(command), outcome)
	out.Notef("seq %d is (%s,%d) %s: balance %s", seq, command.Client, command.Number, command.Kind, outcome.balance)
	return outcome
}
