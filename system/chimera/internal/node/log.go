package node

import (
	"github.com/shopspring/decimal"

	"github.com/boneyard/boneyard/system/api/chimerapb"
	"github.com/boneyard/boneyard/system/chimera/internal/node/nodepb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

func (c *Core) next() int64 {
	return int64(len(c.log)) + 1
}

// learn fills the next position. The node leaves a position only when it knows its value, so no
// command can be chosen at two.
func (c *Core) learn(position int64, value *nodepb.Value, out *machine.Outbox) {
	if position != c.next() {
		return
	}
	out.Store(key("log", position), value)
	out.Notef("position %d is %s", position, describe(value))
	c.execute(value, out)
	c.attempt, c.defeats, c.highest = nil, 0, 0
}

func (c *Core) execute(value *nodepb.Value, out *machine.Outbox) {
	c.log = append(c.log, value)
	for _, command := range value.Commands {
		amount, _ := decimal.NewFromString(command.Amount)
		result := &chimerapb.Result{Position: int64(len(c.log))}
		switch command.Kind {
		case nodepb.Command_DEPOSIT:
			c.balance = c.balance.Add(amount)
		case nodepb.Command_WITHDRAW:
			if amount.GreaterThan(c.balance) {
				amount = decimal.Zero
			}
			c.balance, result.Value = c.balance.Sub(amount), amount.String()
		case nodepb.Command_BALANCE:
		}
		if result.Balance = c.balance.String(); len(c.queue) > 0 && same(command, c.queue[0].command) {
			out.Reply(c.queue[0].call, result)
			c.queue = c.queue[1:]
		}
	}
}

func same(a, b *nodepb.Command) bool {
	return a.Node == b.Node && a.Token == b.Token
}
