package boneybank

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// guesses decides the lines that could be a new answer or another replica's copy of an old one.
type guesses struct {
	// flips has a bit set for each such line that is to be read in the less likely way.
	flips uint
	made  int
}

func (g *guesses) isNew(likely bool) bool {
	g.made++
	return likely != (g.flips>>(g.made-1)&1 == 1)
}

// consoleClient turns one client's lines into operations. No call is seen, so an operation's Call
// is the earliest that its script allows, and its answer's time the latest.
type consoleClient struct {
	plan   *consolePlan
	client scenarios.Client
	ops    []*scenarios.Operation
	// latestCall holds, for each of ops and for next, when it has surely been asked for.
	latestCall []time.Duration
	// next is the operation that has no answer yet, or nil after the script's end.
	next     *scenarios.Operation
	step     int
	earliest time.Duration
	byNumber map[string]*scenarios.Operation
	// byResult holds the last operation with a given kind and result.
	byResult map[string]*scenarios.Operation
	// confusion is the first line that fits no operation.
	confusion *scenarios.Finding
}

func (p *consolePlan) read(t *console.Transcript, g *guesses) (clients []*consoleClient) {
	for _, client := range p.wall.Clients {
		c := &consoleClient{plan: p, client: client, byNumber: map[string]*scenarios.Operation{}, byResult: map[string]*scenarios.Operation{}}
		c.advance(0)
		for _, reply := range t.Replies[client.ID] {
			c.hear(reply, g)
		}
		clients = append(clients, c)
	}
	return clients
}

// advance finds the next operation, after an answer that was read at some time.
func (c *consoleClient) advance(answered time.Duration) {
	steps := c.client.Steps
	c.next = nil
	for range steps {
		if c.step == len(steps) && !c.client.Loop {
			return
		}
		step := steps[c.step%len(steps)]
		c.step++
		c.earliest, answered = c.earliest+step.Wait, answered+step.Wait
		if step.IsWait() {
			continue
		}
		call := c.earliest - c.plan.margin()
		c.next = &scenarios.Operation{
			Origin: scenarios.FromClient, Client: c.client.ID, Number: len(c.ops) + 1, Request: step.Request, Call: call, Slot: c.plan.slotAt(call),
		}
		if c.client.ID == c.plan.auditor {
			c.next.Origin = scenarios.FromAudit
		}
		c.latestCall = append(c.latestCall, answered)
		return
	}
}

// kindOf reads whatever word a line has for its operation, and gives "" for one that says nothing.
func kindOf(word string) string {
	word = strings.ToLower(word)
	for prefix, op := range map[string]string{"d": ledger.Deposit, "w": ledger.Withdraw, "r": ledger.Read, "b": ledger.Read} {
		if strings.HasPrefix(word, prefix) {
			return op
		}
	}
	return ""
}

func (c *consoleClient) answerIn(reply console.Reply, op string) scenarios.Answer {
	answer := scenarios.Answer{
		From: cmp.Or(reply.Fields[serverGroup], "?"), At: reply.At, Slot: min(c.plan.slotAt(reply.At), c.plan.written.HealingSlot()),
		Result: scenarios.Fields{}, Role: strings.ToLower(reply.Fields[runner.RoleGroup]),
	}
	for _, field := range []string{ledger.BalanceField, ledger.ValueField} {
		text, captured := reply.Fields[field]
		if field == ledger.ValueField && op != ledger.Withdraw || !captured && (field == ledger.ValueField || op != ledger.Read) {
			continue
		}
		if money, ok := ledger.RepliedNumber(strings.Replace(strings.TrimRight(text, ".,"), ",", ".", 1)); ok {
			answer.Result[field] = money.Round(c.plan.decimals).String()
		} else {
			answer.Flaw = fmt.Sprintf("the line %q has no number for the %s", reply.Text, field)
		}
	}
	return answer
}

func (c *consoleClient) hear(reply console.Reply, g *guesses) {
	kind, id := kindOf(reply.Fields[runner.OpGroup]), reply.Fields[numberGroup]
	fitsNext := c.next != nil && (kind == "" || kind == c.next.Op) && reply.At >= c.next.Call
	old := c.byNumber[id]
	if id == "" {
		old = c.repeated(reply, kind)
	}
	if id == "" && old != nil && fitsNext && g.isNew(c.looksNew(reply, old)) {
		old = nil
	}
	if id == "" && old == nil && !fitsNext {
		// It can only be a replica that disagrees.
		for _, op := range slices.Backward(c.ops) {
			if old == nil && (kind == "" || kind == op.Op) {
				old = op
			}
		}
	}
	switch {
	case old != nil:
		old.Answers = append(old.Answers, c.answerIn(reply, old.Op))
	case fitsNext:
		c.answerNext(reply, id)
	case c.confusion == nil:
		c.confusion = check.Breach(verdict.RuleOutput, "client %s printed %q %v after the start time T, but its script had not yet sent a request that this line could answer.",
			c.client.ID, reply.Text, reply.At.Round(time.Millisecond))
	}
}

func resultKey(op string, answer scenarios.Answer) string {
	return op + " " + check.Describe(answer.Result)
}

func (c *consoleClient) repeated(reply console.Reply, kind string) (last *scenarios.Operation) {
	for _, op := range []string{ledger.Deposit, ledger.Withdraw, ledger.Read} {
		if old := c.byResult[resultKey(op, c.answerIn(reply, op))]; old != nil && (kind == "" || kind == op) && (last == nil || old.Number > last.Number) {
			last = old
		}
	}
	return last
}

// looksNew holds if the same server, or a primary, has given the old answer already.
func (c *consoleClient) looksNew(reply console.Reply, old *scenarios.Operation) bool {
	answer := c.answerIn(reply, old.Op)
	switch {
	case answer.From != "?":
		return slices.ContainsFunc(old.Answers, func(a scenarios.Answer) bool { return a.From == answer.From })
	case answer.Role != "":
		return answer.Role == primaryRole && slices.ContainsFunc(old.Answers, func(a scenarios.Answer) bool { return a.Role == primaryRole })
	}
	return len(old.Answers) >= len(c.plan.wall.Group(bank)) || reply.At > old.First().At+c.plan.margin()
}

func (c *consoleClient) answerNext(reply console.Reply, id string) {
	op := c.next
	op.Answers = []scenarios.Answer{c.answerIn(reply, op.Op)}
	c.ops, c.byResult[resultKey(op.Op, op.Answers[0])] = append(c.ops, op), op
	if id != "" {
		c.byNumber[id] = op
	}
	// The client cannot have gone on before the rules allowed an answer.
	c.earliest = max(c.earliest, min(reply.At, c.plan.startOf(c.plan.outlooks[op.Slot].earliest)))
	c.advance(reply.At)
}
