package dadtkv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

func (p *consolePlan) observe(t *console.Transcript) check.Observation {
	h := &scenarios.History{Processes: t.Run.History.Processes}
	for slot := 1; slot <= min(p.slotAt(t.Ended), len(p.wall.Schedule)); slot++ {
		h.SlotStarts = append(h.SlotStarts, p.startOf(slot))
	}
	o := check.Observation{Run: t.Run, Scenario: p.written}
	o.History = h
	o.Shows = func(e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) { return p.shows(h, e) }
	var repeats []*scenarios.Operation
	for place, client := range p.wall.Clients {
		ops, problem := p.read(t, client, place)
		h.Operations = append(h.Operations, ops...)
		if o.Halt == nil {
			o.Stop = cmp.Or(o.Stop, problem)
		}
		for _, op := range ops {
			// Its client may have sent it again, unseen, after its manager crashed.
			if op.First() != nil && !p.wall.Running(p.slotAt(op.First().At+p.margin()), op.Server) {
				repeats = append(repeats, &scenarios.Operation{Origin: op.Origin, Client: op.Client, Number: op.Number, Request: op.Request, Call: op.Call})
			}
		}
	}
	byCall := func(a, b *scenarios.Operation) int { return cmp.Compare(a.Call, b.Call) }
	slices.SortStableFunc(h.Operations, byCall)
	if o.Halt == nil && (o.Stop == nil || o.Stop.Rule != verdict.RuleOutput) {
		possible := &scenarios.History{Operations: slices.SortedStableFunc(slices.Values(slices.Concat(h.Operations, repeats)), byCall)}
		o.Breaches = check.All([]check.Rule{check.WellFormed, commitsHadMajority, serializable}, p.written, possible)
	}
	silence := chain.TiersTalked(p.written, t.Links, roles[0], roles[1])
	if silence != nil && slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool { return commits(op) && writesOf(op) != nil }) {
		o.Breaches = append(o.Breaches, *silence)
	}
	if o.IsWhole() && o.Breaches == nil {
		o.Stop = unreadValue(t, h)
	}
	return o
}

// unreadValue finds a read that shows nothing of a key that had surely been written. That is either a lost write or a
// pattern that misses the value, and only a person can tell which.
func unreadValue(t *console.Transcript, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		if !commits(op) {
			continue
		}
		read, _ := parseValues(op.First().Result[valuesField])
		for _, writer := range h.Operations {
			isEarlier := commits(writer) && (writer.First().At < op.Call || writer.Client == op.Client && writer.Number < op.Number)
			for _, cell := range writesOf(writer) {
				if isEarlier && read[cell.Key].Key == "" && slices.Contains(transactionOf(op.Request).reads, cell.Key) {
					finding := check.Breach(verdict.RuleOutput, "no value of %s could be found in what was printed for %s.", keyText(cell.Key), op)
					finding.Detail = t.Unread(op.Client)
					return finding
				}
			}
		}
	}
	return nil
}

// read takes each line that matched for the end of the client's next transaction. No call is
// seen, so an operation's Call is the earliest that its script allows.
func (p *consolePlan) read(t *console.Transcript, client scenarios.Client, place int) (ops []*scenarios.Operation, problem *scenarios.Finding) {
	replies, number := t.Replies[client.ID], 0
	var earliest, latest time.Duration
	for i := 0; i < len(client.Steps) || client.Loop && len(ops) > 0; i++ {
		step := client.Steps[i%len(client.Steps)]
		if earliest, latest = earliest+step.Wait, latest+step.Wait; !step.IsWait() {
			number++
		}
		if step.Request.Op != transactionOp {
			continue
		}
		op := &scenarios.Operation{Origin: scenarios.FromClient, Client: client.ID, Number: number, Request: step.Request, Call: earliest - p.margin()}
		op.Slot, op.Server = p.slotAt(op.Call), p.managerOf(place, p.slotAt(op.Call))
		if client.ID == p.auditor {
			op.Origin = scenarios.FromAudit
		}
		if ops = append(ops, op); len(replies) == 0 {
			return ops, cmp.Or(problem, p.overdue(t, op, latest, t.Ended))
		}
		if replies[0].At < op.Call {
			return ops, check.Breach(verdict.RuleOutput, "client %s printed %q before its script had asked for that.", client.ID, replies[0].Text)
		}
		p.hear(op, replies[0])
		problem = cmp.Or(problem, p.overdue(t, op, latest, replies[0].At))
		latest, replies = replies[0].At, replies[1:]
	}
	if len(replies) > 0 {
		problem = check.Breach(verdict.RuleOutput, "client %s printed %q, but its script has no transaction left.", client.ID, replies[0].Text)
	}
	return ops, problem
}

func (p *consolePlan) managerOf(place, slot int) string {
	managers := p.wall.Group(tm)
	for range managers {
		if p.wall.Running(slot, managers[place%len(managers)]) {
			break
		}
		place++
	}
	return managers[place%len(managers)]
}

func (p *consolePlan) hear(op *scenarios.Operation, reply console.Reply) {
	answer, text := scenarios.Answer{From: op.Server, At: reply.At, Slot: p.slotAt(reply.At)}, reply.Fields[valuesField]
	switch word := strings.ToLower(reply.Fields[runner.OpGroup]); {
	case strings.HasPrefix(word, "lost"):
		op.Lost = true
		return
	case strings.HasPrefix(word, abort) || afterKey(abort).MatchString(text):
		answer.Result = scenarios.Fields{outcomeField: abort}
	default:
		answer.Result, answer.Flaw = printedValues(transactionOf(op.Request).reads, text+" "+strings.Join(reply.Following, " "))
	}
	op.Answers = []scenarios.Answer{answer}
}

const spelledAbsent = `(?i:null|nil|none|absent|n/a|unset|not |does ?n)`

// printedValues leaves out a key that the text does not name, since it may have been printed where no pattern looks.
func printedValues(reads []string, text string) (result scenarios.Fields, flaw string) {
	v := values{}
	for _, key := range reads {
		match := afterKey(key).FindStringSubmatch(text)
		switch {
		case match == nil:
		case match[1] != "":
			value, err := strconv.ParseInt(match[1], 10, 64)
			v[key] = serial.Cell{Key: key, Value: value, Set: true}
			if err != nil {
				flaw = fmt.Sprintf("%s is too large a value", match[1])
			}
		case match[2] != "":
			v[key] = serial.Cell{Key: key}
		}
	}
	return committed(v), flaw
}

// afterKey finds a key as a whole word, and the number or the word for none that follows it past any marks and the word "value".
func afterKey(key string) *regexp.Regexp {
	return regexp.MustCompile(`(?:^|[^\pL\pN_.-])` + regexp.QuoteMeta(key) + `(?:$|(?:[\s"',:=>]|->)+(?i:value[\s"':=]+)?(?:(-?\d+\b)|(` + spelledAbsent + `))?|[^\pL\pN_.-])`)
}

// overdue holds if a transaction, surely asked for by some time, was still open at another, after
// enough steady slots.
func (p *consolePlan) overdue(t *console.Transcript, op *scenarios.Operation, asked, until time.Duration) *scenarios.Finding {
	steady, slot := 0, p.slotAt(asked)
	for steady < slotsPerAnswer && slot < len(p.wall.Schedule) {
		if slot++; isSteady(p.wall, slot) {
			steady++
		} else {
			steady = 0
		}
	}
	if steady < slotsPerAnswer || until < p.startOf(slot+1)-p.margin() {
		return nil
	}
	finding := check.Breach("due", "no answer to %s was printed by the end of slot %d, after %d steady slots.", op, slot, steady)
	if len(t.Replies) == 0 {
		finding = check.Breach(verdict.RuleOutput, "nothing that client %s printed matches a pattern of submission.yaml.", op.Client)
	}
	finding.Detail = t.Unread(op.Client)
	return finding
}

// shows leaves out what depends on the harness's own clock, or on seeing the servers.
func (p *consolePlan) shows(h *scenarios.History, e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
	isPartRead := func(op *scenarios.Operation) bool {
		return op.Origin == scenarios.FromAudit && !showsAll(op, valuesField)
	}
	isStatus := func(step scenarios.Step) bool { return step.Request.Op == statusOp }
	client := p.written.Client(e.Client)
	switch {
	case e.Kind == scenarios.Unanswered, e.Kind == NoCommit:
		return e, h
	case e.Kind == FinalValue && p.auditor != "" && !slices.ContainsFunc(h.Operations, isPartRead):
		return e, h
	case e.Kind == scenarios.Sees && !assignment.Scripted(*client) && !slices.ContainsFunc(client.Steps, isStatus):
		return check.OnlyCells(h, e, showsAll), h
	}
	return e, nil
}
