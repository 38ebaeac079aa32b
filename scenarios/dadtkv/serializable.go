package dadtkv

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
)

const serializableRule = "serializable"

func writesOf(op *scenarios.Operation) []serial.Cell {
	last := values{}
	for _, w := range transactionOf(op.Request).writes {
		last[w.Key] = serial.Cell{Key: w.Key, Value: w.Value, Set: true}
	}
	return last.cells()
}

// serializable also keeps each client's transactions in order, which their times do not on a console.
func serializable(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	if check.WellFormed(s, h) != nil {
		return nil
	}
	var txs []*serial.Tx
	ops, previous, writes := map[*serial.Tx]*scenarios.Operation{}, map[string]*serial.Tx{}, map[string][]serial.Cell{}
	for _, op := range h.Operations {
		if op.Op != transactionOp || op.First() != nil && !commits(op) {
			continue
		}
		if _, known := writes[op.Text]; !known {
			writes[op.Text] = writesOf(op)
		}
		t := &serial.Tx{Call: int64(op.Call), Return: serial.Never, Writes: writes[op.Text]}
		if commits(op) {
			read, _ := parseValues(op.First().Result[valuesField])
			t.Return, t.Reads = int64(op.First().At), read.cells()
		}
		if commits(op) && !op.Lost && op.Number > 0 {
			t.After, previous[op.Client] = previous[op.Client], t
		}
		txs, ops[t] = append(txs, t), op
	}
	return explain(h, serial.Check(txs, time.Now().Add(check.Budget)), ops)
}

func explain(h *scenarios.History, verdict serial.Verdict, ops map[*serial.Tx]*scenarios.Operation) *scenarios.Finding {
	reader, seen := ops[verdict.Reader], cellText(verdict.Seen)
	switch verdict.Outcome {
	case serial.Legal:
		return nil
	case serial.Undecided:
		return &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: serializableRule,
			Message: fmt.Sprintf("The search for an order of %d transactions reached its time limit of %v.", len(ops), check.Budget)}
	case serial.Stale:
		return check.Breach(serializableRule, "%s read %s, after %s had committed.", reader, seen, ops[verdict.Writer])
	case serial.Unwritten:
		for _, op := range h.Operations {
			if op.Op == transactionOp && op.First() != nil && !commits(op) && slices.Contains(writesOf(op), verdict.Seen) {
				return check.Breach(serializableRule, "%s read %s, which was written only by %s, but that transaction aborted.", reader, seen, op)
			}
		}
		return check.Breach(serializableRule, "%s read %s, which nobody had written.", reader, seen)
	}
	finding := check.Breach(serializableRule, "%s gave %s, and no serial order of this transaction and those that conflict with it explains all their answers.",
		reader, check.Describe(reader.First().Result))
	var lines []string
	for _, t := range verdict.Others {
		if finding.Blame(ops[t]); t.Return == serial.Never {
			lines = append(lines, fmt.Sprintf("%s had no answer", ops[t]))
		} else {
			lines = append(lines, fmt.Sprintf("%s gave %s", ops[t], check.Describe(ops[t].First().Result)))
		}
	}
	finding.Detail = strings.Join(lines, "\n")
	return finding
}
