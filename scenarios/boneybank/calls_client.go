package boneybank

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// manners is how a submission's own methods are called, and how its servers answer.
type manners struct {
	bound       map[string]*calls.Bound
	firstNumber int
	// slotOffset is added to a slot's number in compareAndSwap.
	slotOffset int
	// hearsSwaps is set if the banks' calls of compareAndSwap can be read, and swapsElsewhere if their replies have no value.
	hearsSwaps, swapsElsewhere bool
	// backupsDecline is set if a backup replies without waiting for the operation, and allAnswer if every server gives the result.
	backupsDecline, allAnswer bool
}

// bankClient plays the clients through a submission's own methods.
type bankClient struct {
	manners
	*console.Callers
	// played is what the clients do, and wall what the config says.
	played, wall *scenarios.Scenario
	outlooks     []outlook
	// decimals is the number of places to which money is rounded.
	decimals int32
	declined map[*scenarios.Operation][]string
	// heard, if set, is told of every reply, and decides in place of the manners.
	heard func(op *scenarios.Operation, reply calls.Reply) *scenarios.Answer
}

func (t *bankClient) Route(op *scenarios.Operation, _ func(string) bool) (servers []string, once bool) {
	return driver{scenario: t.wall}.Route(op, nil).Servers, false
}

func (t *bankClient) Call(op *scenarios.Operation, addressOf func(string) string) (method string, request, reply proto.Message, err error) {
	bound, arguments := t.bound[op.Op], t.Arguments(op, addressOf)
	maps.Copy(arguments.Texts, op.Args)
	arguments.Texts[ledger.AccountField] = cmp.Or(op.Args[ledger.AccountField], "main")
	if op.Op == compareAndSwap {
		// Boney expects its callers to be bank servers.
		banks := t.wall.Group(bank)
		arguments.Texts[slotField] = strconv.Itoa(number(op.Args[slotField]) + t.slotOffset)
		arguments.Texts[calls.Client] = banks[max(0, slices.Index(banks, op.Client))]
	}
	request, err = bound.Request(arguments)
	return bound.Path, request, bound.NewReply(), err
}

func (t *bankClient) Read(op *scenarios.Operation, from string, slot int, message proto.Message) (*scenarios.Answer, string) {
	reply := calls.Reply{Bound: t.bound[op.Op], Message: message}
	if reply.CallbackPath != "" {
		return nil, ""
	}
	answer := t.answerIn(op, reply)
	if answer != nil {
		return answer, ""
	}
	if op.Op == ledger.Withdraw && t.allRefuse(op, from, slot) {
		return &scenarios.Answer{Result: scenarios.Fields{}}, ""
	}
	return nil, "it replied " + reply.String()
}

// allRefuse is for replies in which "too little money" looks like "I am no primary". The primary is among those that said it.
func (t *bankClient) allRefuse(op *scenarios.Operation, from string, slot int) bool {
	t.declined[op] = append(t.declined[op], fmt.Sprint(from, " ", slot))
	return t.isDue(op, slot) && !slices.ContainsFunc(awake(t.wall, slot, bank), func(id string) bool { return !slices.Contains(t.declined[op], fmt.Sprint(id, " ", slot)) })
}

var (
	meansPrimary = lazy.MustCompile(`(?i)^(true|.*primary.*|leader)$`)
	meansAway    = lazy.MustCompile(`(?i)frozen|primary|leader|unavail`)
)

func roleIn(reply calls.Reply) string {
	text := reply.Text(primaryPart)
	switch {
	case !reply.Has(primaryPart):
		return ""
	case text == "true" || text == "false":
		if (text == "true") == strings.Contains(strings.ToLower(reply.Field(primaryPart)), backupRole) {
			return backupRole
		}
	case !meansPrimary.MatchString(text) || strings.Contains(strings.ToLower(text), "no"):
		return backupRole
	}
	return primaryRole
}

// money gives "" for a part that is missing, or that has a negative number as a sign of something else.
func (t *bankClient) money(reply calls.Reply, part string) string {
	amount, isNumber := ledger.RepliedNumber(calls.NumberIn(reply.Text(part)))
	amount = amount.Round(t.decimals)
	if !isNumber || amount.IsNegative() {
		return ""
	}
	return amount.String()
}

// answerIn gives nil for a reply that only declines.
func (t *bankClient) answerIn(op *scenarios.Operation, reply calls.Reply) *scenarios.Answer {
	if t.heard != nil && op.Origin != scenarios.FromServer {
		return t.heard(op, reply)
	}
	value, balance := t.money(reply, ledger.ValueField), t.money(reply, ledger.BalanceField)
	if op.Op == compareAndSwap {
		if number(value) == 0 {
			return nil
		}
		return &scenarios.Answer{Result: scenarios.Fields{ledger.ValueField: value}}
	}
	answer := &scenarios.Answer{Role: roleIn(reply), Result: scenarios.Fields{ledger.ValueField: value, ledger.BalanceField: balance}}
	isRefusal := reply.Refuses() || reply.Has(ledger.BalanceField) && balance == ""
	mayBeAway := op.Op != ledger.Withdraw || t.backupsDecline && answer.Role == "" || meansAway.MatchString(reply.Field(calls.Status)+reply.Text(calls.Status))
	if t.backupsDecline && answer.Role == backupRole || isRefusal && mayBeAway {
		return nil
	}
	if op.Op == ledger.Withdraw && balance == "0" && !reply.Has(ledger.ValueField) {
		// The statement lets a refused withdrawal return 0.
		answer.Result[ledger.BalanceField] = ""
	}
	maps.DeleteFunc(answer.Result, func(_, text string) bool { return text == "" })
	return answer
}

// Hear takes a callback without a request number for a server's next answer, or else for the one to the newest request.
func (t *bankClient) Hear(ops []*scenarios.Operation, message scenarios.Message) (*scenarios.Operation, *scenarios.Answer) {
	var chosen *scenarios.Operation
	var reply calls.Reply
	for _, op := range ops {
		bound := t.bound[op.Op]
		if op.Origin == scenarios.FromServer || bound.CallbackPath != message.Method || t.ID(op) != message.To {
			continue
		}
		candidate := calls.Reply{Bound: bound, Message: bound.NewAnswer()}
		err := proto.Unmarshal(message.Payload, candidate.Message)
		hasAnswered := slices.ContainsFunc(op.Answers, func(answer scenarios.Answer) bool { return answer.From == message.From })
		fits := !t.allAnswer || chosen == nil && !hasAnswered
		if bound.Has(calls.Number) {
			fits = candidate.Text(calls.Number) == strconv.Itoa(t.Number(op))
		}
		if err == nil && fits {
			chosen, reply = op, candidate
		}
	}
	if chosen == nil {
		return nil, nil
	}
	return chosen, t.answerIn(chosen, reply)
}

// isContested holds where a Boney server is suspected though it is awake. The statement does not say whether it then
// leads, nor how a duel ends.
func isContested(s *scenarios.Scenario, slot int) bool {
	return slices.ContainsFunc(awake(s, slot, boney), func(id string) bool { return s.Slandered(slot, id) })
}

func (t *bankClient) isDue(op *scenarios.Operation, slot int) bool {
	if op.Op == compareAndSwap {
		return boneyMustAnswer(t.wall, slot) && !isContested(t.wall, slot)
	}
	// A client's own proposal may have elected a primary that is frozen.
	isRigged := slices.ContainsFunc(requestsOf(t.played), func(r scenarios.Request) bool { return isSwap(r) && number(r.Args[slotField]) == slot })
	return t.outlooks[slot].due && !isContested(t.wall, slot) && !isRigged
}

func (t *bankClient) Awaits(op *scenarios.Operation, slot int) bool {
	return t.isDue(op, slot)
}

func (*bankClient) Owed(*scenarios.Operation) bool {
	return true
}

func (t *bankClient) Overdue(op *scenarios.Operation, slot int) string {
	if !t.isDue(op, slot) {
		return ""
	}
	return fmt.Sprintf("No answer came to %s, asked in %s, although a leader and a majority of each tier were awake in %s.",
		op, t.played.SlotName(op.Slot), t.played.SlotName(slot))
}

func (t *bankClient) Audit() []scenarios.Request {
	if t.heard != nil {
		return nil
	}
	return driver{scenario: t.played}.Audit(0)
}

func (t *bankClient) Overheard(method string) (request, reply proto.Message) {
	bound := t.bound[compareAndSwap]
	if !t.hearsSwaps || method != bound.Path {
		return nil, nil
	}
	return bound.NewRequest(), bound.NewReply()
}

func (t *bankClient) Overhear(message proto.Message) scenarios.Request {
	bound := t.bound[compareAndSwap]
	return swapRequest(number(bound.Argument(message, slotField))-t.slotOffset, number(bound.Argument(message, proposalField)))
}
