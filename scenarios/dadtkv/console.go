package dadtkv

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
	"github.com/boneyard/boneyard/scenarios/runner"
)

var (
	replyGroups = []string{valuesField, runner.OpGroup, "client", "server", "number"}
	// timeless rules hold or fail however slow the machine is.
	timeless = []string{"start", "limit", "contract", serializableRule}
)

func playOnConsoles(ctx context.Context, s *scenarios.Scenario, submission *runner.Submission, options runner.Options) assignment.Evidence {
	return assignment.OnConsoles(s, timeless, func(stretch time.Duration) (assignment.ConsoleRun, error) {
		plan, err := planConsoles(s, submission.Console, stretch)
		if err != nil {
			return assignment.ConsoleRun{}, err
		}
		transcript, halt := runner.RunConsole(ctx, plan.forRunner(), submission, options)
		return assignment.ConsoleRun{Evidence: plan.judge(transcript, halt), Lag: transcript.Lag, Margin: plan.margin()}, nil
	})
}

func (p *consolePlan) judge(t *runner.Transcript, halt *scenarios.Finding) assignment.Evidence {
	h := &scenarios.History{Processes: t.Processes}
	for slot := 1; slot <= min(p.slotAt(t.Ended), len(p.wall.Schedule)); slot++ {
		h.SlotStarts = append(h.SlotStarts, p.startOf(slot))
	}
	evidence := assignment.Evidence{History: h, Halt: halt, Verify: func(e scenarios.Expectation) *scenarios.Finding { return p.verify(h, e) }}
	var repeats []*scenarios.Operation
	for place, client := range p.wall.Clients {
		ops, problem := p.read(t, client, place)
		h.Operations, evidence.Halt = append(h.Operations, ops...), cmp.Or(evidence.Halt, problem)
		for _, op := range ops {
			// Its client may have sent it again, unseen, after its manager crashed.
			if op.First() != nil && !p.wall.Running(p.slotAt(op.First().At+p.margin()), op.Server) {
				repeats = append(repeats, &scenarios.Operation{Origin: op.Origin, Client: op.Client, Number: op.Number, Request: op.Request, Call: op.Call})
			}
		}
	}
	byCall := func(a, b *scenarios.Operation) int { return cmp.Compare(a.Call, b.Call) }
	if slices.SortStableFunc(h.Operations, byCall); halt == nil && (evidence.Halt == nil || evidence.Halt.Rule != "output") {
		possible := &scenarios.History{Operations: slices.SortedStableFunc(slices.Values(slices.Concat(h.Operations, repeats)), byCall)}
		evidence.Breaches = check.All([]check.Rule{check.WellFormed, commitsHadMajority, serializable}, p.written, possible)
	}
	return evidence
}

// read takes each line that matched for the end of the client's next transaction. No call is
// seen, so an operation's Call is the earliest that its script allows.
func (p *consolePlan) read(t *runner.Transcript, client scenarios.Client, place int) (ops []*scenarios.Operation, problem *scenarios.Finding) {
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
			return ops, check.Breach("output", "client %s printed %q before its script had asked for that.", client.ID, replies[0].Text)
		}
		p.hear(op, replies[0])
		problem = cmp.Or(problem, p.overdue(t, op, latest, replies[0].At))
		latest, replies = replies[0].At, replies[1:]
	}
	if len(replies) > 0 {
		problem = check.Breach("output", "client %s printed %q, but its script has no transaction left.", client.ID, replies[0].Text)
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

func (p *consolePlan) hear(op *scenarios.Operation, reply runner.Reply) {
	answer, text := scenarios.Answer{From: op.Server, At: reply.At, Slot: p.slotAt(reply.At)}, reply.Fields[valuesField]
	switch word := strings.ToLower(reply.Fields[runner.OpGroup]); {
	case strings.HasPrefix(word, "lost"):
		op.Lost = true
		return
	case strings.HasPrefix(word, abort) || afterKey(abort).MatchString(text):
		answer.Result = scenarios.Fields{outcomeField: abort}
	default:
		v := values{}
		for _, key := range transactionOf(op.Request).reads {
			v[key] = serial.Cell{Key: key}
			if match := afterKey(key).FindStringSubmatch(text); match != nil && match[1] != "" {
				value, err := strconv.ParseInt(match[1], 10, 64)
				if v[key] = (serial.Cell{Key: key, Value: value, Set: true}); err != nil {
					answer.Flaw = fmt.Sprintf("%s is too large a value", match[1])
				}
			}
		}
		answer.Result = committed(v)
	}
	op.Answers = []scenarios.Answer{answer}
}

// afterKey finds a key as a whole word, and the number that follows it past any marks and the word "value".
func afterKey(key string) *regexp.Regexp {
	return regexp.MustCompile(`(?:^|[^\pL\pN_.-])` + regexp.QuoteMeta(key) + `(?:$|(?:[\s"',:=>]|->)+(?i:value[\s"':=]+)?(-?\d+\b)?|[^\pL\pN_.-])`)
}

// overdue holds if a transaction, surely asked for by some time, was still open at another, after
// enough steady slots.
func (p *consolePlan) overdue(t *runner.Transcript, op *scenarios.Operation, asked, until time.Duration) *scenarios.Finding {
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
		finding = check.Breach("output", "nothing that client %s printed matches a pattern of submission.yaml.", op.Client)
	}
	finding.Detail = t.Unread(op.Client)
	return finding
}

// verify leaves out the slots of answers, which depend on the harness's own clock.
func (p *consolePlan) verify(h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	switch client := p.written.Client(e.Client); {
	case e.Kind == scenarios.Unanswered:
		return check.Unanswered(p.written, h, e)
	case e.Kind == NoCommit:
		return verifyNoCommit(p.written, h, e)
	case e.Kind == FinalValue && p.auditor != "":
		return verifyFinalValue(p.written, h, e)
	case e.Kind == scenarios.Sees && !assignment.Scripted(*client) && !slices.ContainsFunc(client.Steps, func(step scenarios.Step) bool { return step.Request.Op == statusOp }):
		e.Rows = slices.Clone(e.Rows)
		for i := range e.Rows {
			e.Rows[i].Cells = maps.Clone(e.Rows[i].Cells)
			delete(e.Rows[i].Cells, scenarios.SlotColumn)
		}
		return check.Sees(h, e, []string{outcomeField, valuesField})
	}
	return &scenarios.Finding{Verdict: scenarios.NotApplicable}
}
