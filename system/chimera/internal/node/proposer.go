package node

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/chimera/internal/node/nodepb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

const (
	firstBackOff = 4 * time.Millisecond
	maxDoublings = 10
	// mergeSlots is how many slots may begin while a merge waits for a node that is busy.
	mergeSlots = 2
)

// attempt is one ballot for the next position.
type attempt struct {
	ballot   uint64
	promises map[string]*nodepb.Acceptor
	down     map[string]bool
	// quorumIn is the slot in which a majority had promised.
	quorumIn int
	// value is nil in the first phase.
	value   *nodepb.Value
	accepts map[string]bool
}

func (c *Core) propose(out *machine.Outbox) {
	switch a := c.attempt; {
	case len(c.queue) == 0 || c.backingOff:
	case a == nil:
		// The node's own promise is on disk before any Prepare leaves, so no ballot is used twice.
		size := uint64(len(c.group.Members))
		round := max(c.highest, c.acceptors[c.next()].GetPromised())/size + 1
		c.attempt = &attempt{
			ballot:   round*size + uint64(slices.Index(c.group.Members, c.group.Self)),
			promises: map[string]*nodepb.Acceptor{}, down: map[string]bool{}, accepts: map[string]bool{},
		}
		c.ask(out)
	case a.value == nil && len(a.promises) >= c.group.Majority():
		if a.value = c.choose(a); a.value != nil {
			c.ask(out)
		}
	}
}

// ask sends the present phase's request to those who have not granted it.
func (c *Core) ask(out *machine.Outbox) {
	a := c.attempt
	for _, member := range c.group.Members {
		if a.value == nil && a.promises[member] == nil {
			c.send(member, &nodepb.Prepare{Position: c.next(), Ballot: a.ballot}, out)
		} else if a.value != nil && !a.accepts[member] {
			c.send(member, &nodepb.Accept{Position: c.next(), Ballot: a.ballot, Value: a.value}, out)
		}
	}
}

// choose returns nil while more promises may yet allow a merge.
func (c *Core) choose(a *attempt) *nodepb.Value {
	own := &nodepb.Value{Commands: []*nodepb.Command{c.queue[0].command}}
	var highest *nodepb.Acceptor
	for _, member := range c.group.Members {
		if a.promises[member].GetAccepted() > highest.GetAccepted() {
			highest = a.promises[member]
		}
	}
	switch {
	case highest == nil:
		return own
	case !onlyDeposits(own) || !onlyDeposits(highest.Value) || slices.ContainsFunc(highest.Value.Commands, func(other *nodepb.Command) bool { return same(other, own.Commands[0]) }):
		return highest.Value
	case c.cannotBeChosen(a, highest.Value):
		return c.merge(a, own)
	}
	busy := func(member string) bool { return a.promises[member] == nil && !a.down[member] }
	if c.slot < a.quorumIn+mergeSlots && slices.ContainsFunc(c.group.Members, busy) {
		return nil
	}
	return highest.Value
}

func onlyDeposits(value *nodepb.Value) bool {
	return !slices.ContainsFunc(value.GetCommands(), func(command *nodepb.Command) bool { return command.Kind != nodepb.Command_DEPOSIT })
}

// cannotBeChosen takes the value with the highest ballot, which is the only one that can have been.
// Whoever voted for a chosen value still reports it, and a silent node may be such a voter.
func (c *Core) cannotBeChosen(a *attempt, value *nodepb.Value) bool {
	possible := len(c.group.Members) - len(a.promises)
	for _, state := range a.promises {
		if proto.Equal(state.Value, value) {
			possible++
		}
	}
	return possible < c.group.Majority()
}

func (c *Core) merge(a *attempt, own *nodepb.Value) *nodepb.Value {
	merged := &nodepb.Value{}
	add := func(value *nodepb.Value) {
		for _, command := range value.GetCommands() {
			if !slices.ContainsFunc(merged.Commands, func(other *nodepb.Command) bool { return same(other, command) }) {
				merged.Commands = append(merged.Commands, command)
			}
		}
	}
	for _, member := range c.group.Members {
		if value := a.promises[member].GetValue(); onlyDeposits(value) {
			add(value)
		}
	}
	add(own)
	return merged
}

func (c *Core) onPromise(from string, m *nodepb.Promise) {
	a := c.attempt
	if a == nil || a.value != nil || m.Position != c.next() || m.State.GetPromised() != a.ballot {
		return
	}
	if len(a.promises) < c.group.Majority() {
		a.quorumIn = c.slot
	}
	a.promises[from] = m.State
}

func (c *Core) onAccepted(from string, m *nodepb.Accepted, out *machine.Outbox) {
	a := c.attempt
	if a == nil || a.value == nil || m.Position != c.next() || m.Ballot != a.ballot {
		return
	}
	if a.accepts[from] = true; len(a.accepts) >= c.group.Majority() {
		c.learn(m.Position, a.value, out)
	}
}

// onRefusal backs off for a random, growing time, so that one of two rivals finishes.
func (c *Core) onRefusal(m *nodepb.Refusal, out *machine.Outbox) {
	if c.attempt == nil || m.Position != c.next() || m.Promised <= c.attempt.ballot {
		return
	}
	limit := firstBackOff << min(c.defeats, maxDoublings)
	c.attempt, c.highest, c.backingOff = nil, m.Promised, true
	c.defeats++
	out.After(limit/2+time.Duration(c.random.Int64N(int64(limit/2))), 0)
}
