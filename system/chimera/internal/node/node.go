// Package node is the core of a Chimera node: a bank without a leader, with one Paxos run for each
// position of its log. A node learns the log only when it has an operation to put into it.
package node

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/chimerapb"
	"github.com/boneyard/boneyard/system/chimera/internal/node/nodepb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// Core is a durable machine.Core that serves Commands with Results, and Empty with its Log.
type Core struct {
	group  machine.Group
	random *rand.Rand
	slot   int
	// acceptors is by position, which counts from 1.
	acceptors map[int64]*nodepb.Acceptor
	log       []*nodepb.Value
	balance   decimal.Decimal
	// queue holds the clients' commands. The first is the one being proposed.
	queue []waiting
	// attempt is nil while idle or backing off.
	attempt    *attempt
	backingOff bool
	defeats    int
	highest    uint64
	toSelf     []proto.Message
}

type waiting struct {
	call    machine.CallID
	command *nodepb.Command
}

// New returns a node that has stored nothing.
func New(group machine.Group, seed uint64) *Core {
	return &Core{group: group, random: rand.New(rand.NewPCG(seed, 0)), acceptors: map[int64]*nodepb.Acceptor{}}
}

// key sorts by position.
func key(kind string, position int64) string {
	return fmt.Sprintf("%s/%016d", kind, position)
}

// Restore implements machine.Durable.
func (c *Core) Restore(key string, record proto.Message) {
	switch m := record.(type) {
	case *nodepb.Acceptor:
		position, _ := strconv.ParseInt(key[strings.IndexByte(key, '/')+1:], 10, 64)
		c.acceptors[position] = m
	case *nodepb.Value:
		c.execute(m, nil)
	}
}

// BeginSlot asks the silent again: an answer may have been lost in a crash.
func (c *Core) BeginSlot(slot int, _ []string, out *machine.Outbox) {
	if c.slot = slot; c.attempt != nil {
		c.ask(out)
	}
	c.advance(out)
}

// Serve implements machine.Core.
func (c *Core) Serve(call machine.CallID, request proto.Message, out *machine.Outbox) {
	command, isCommand := request.(*nodepb.Command)
	if !isCommand {
		out.Reply(call, c.print())
		return
	}
	c.queue = append(c.queue, waiting{call, &nodepb.Command{Kind: command.Kind, Amount: command.Amount, Node: c.group.Self, Token: c.random.Uint64()}})
	c.advance(out)
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	c.handle(from, message, out)
	c.advance(out)
}

// PeerDown implements machine.PeerWatcher.
func (c *Core) PeerDown(peer string, out *machine.Outbox) {
	if c.attempt != nil {
		c.attempt.down[peer] = true
		c.advance(out)
	}
}

// Wake ends a back-off.
func (c *Core) Wake(_ machine.TimerID, out *machine.Outbox) {
	c.backingOff = false
	c.advance(out)
}

func (c *Core) advance(out *machine.Outbox) {
	for c.propose(out); len(c.toSelf) > 0; c.propose(out) {
		message := c.toSelf[0]
		c.toSelf = c.toSelf[1:]
		c.handle(c.group.Self, message, out)
	}
}

func (c *Core) handle(from string, message proto.Message, out *machine.Outbox) {
	switch m := message.(type) {
	case *nodepb.Prepare:
		c.send(from, c.prepare(m, out), out)
	case *nodepb.Accept:
		c.send(from, c.accept(m, out), out)
	case *nodepb.Promise:
		c.onPromise(from, m)
	case *nodepb.Accepted:
		c.onAccepted(from, m, out)
	case *nodepb.Refusal:
		c.onRefusal(m, out)
	case *nodepb.Chosen:
		for i, value := range m.Values {
			c.learn(m.Position+int64(i), value, out)
		}
	}
}

func (c *Core) send(to string, message proto.Message, out *machine.Outbox) {
	if to == c.group.Self {
		c.toSelf = append(c.toSelf, message)
	} else {
		out.Send(to, message)
	}
}

// Status implements machine.Core.
func (c *Core) Status() string {
	return fmt.Sprintf("%d positions known, balance %s, %d operations waiting", len(c.log), c.balance, len(c.queue))
}

func (c *Core) print() *chimerapb.Log {
	log := &chimerapb.Log{}
	for i, value := range c.log {
		log.Lines = append(log.Lines, fmt.Sprintf("%d: %s", i+1, describe(value)))
	}
	return log
}

func describe(value *nodepb.Value) string {
	var texts []string
	for _, command := range value.Commands {
		texts = append(texts, strings.TrimSpace(strings.ToLower(command.Kind.String())+" "+command.Amount)+" at "+command.Node)
	}
	return strings.Join(texts, " + ")
}
