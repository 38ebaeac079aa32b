package boneybank

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/chain"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// maxGuesses unclear lines are tried both ways, in every combination.
const maxGuesses = 10

// observe finds a breach in a transcript only if no way of reading it is right.
func (p *consolePlan) observe(t *console.Transcript) check.Observation {
	for _, process := range t.Run.History.Processes {
		for i, line := range process.Output {
			if line.Slot > 0 {
				process.Output[i].Slot = p.slotAt(time.Duration(line.Slot-1) * p.wall.SlotLength)
			}
		}
	}
	deadline := time.Now().Add(check.Budget)
	first := &guesses{}
	likeliest := p.examine(t, p.read(t, first), deadline)
	if t.Run.Halt != nil {
		likeliest.Breaches, likeliest.Stop = nil, nil
		return likeliest
	}
	judge := assignment.Judge{Kinds: kinds, Results: results}
	faults := func(e check.Observation) int {
		if e.Stop != nil {
			return len(e.Breaches) + 1
		}
		return len(e.Breaches) + len(judge.Expectations(e, p.written.Expect).Unmet)
	}
	unclear := first.made
	for flips := uint(1); faults(likeliest) > 0 && flips < 1<<min(unclear, maxGuesses) && time.Now().Before(deadline); flips++ {
		g := &guesses{flips: flips}
		if other := p.examine(t, p.read(t, g), deadline); faults(other) < faults(likeliest) {
			likeliest = other
		}
		unclear = max(unclear, g.made)
	}
	if faults(likeliest) == 0 {
		return likeliest
	}
	if unclear > maxGuesses || unclear > 0 && time.Now().After(deadline) {
		likeliest.Breaches, likeliest.Stop = nil, &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: verdict.RuleOutput,
			Message: fmt.Sprintf("The output seems to break a rule, but this is not certain: %d lines have no request number, and each could be the answer to either of two operations.", unclear)}
	}
	return likeliest
}

func (p *consolePlan) examine(t *console.Transcript, clients []*consoleClient, deadline time.Time) check.Observation {
	h := &scenarios.History{Processes: t.Run.History.Processes}
	for slot := 1; slot <= p.written.HealingSlot(); slot++ {
		h.SlotStarts = append(h.SlotStarts, p.startOf(slot))
	}
	o := check.Observation{Run: t.Run, Scenario: p.written}
	o.History = h
	o.Shows = func(e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) { return p.shows(h, e) }
	for _, c := range clients {
		h.Operations = append(h.Operations, c.ops...)
		if c.next != nil && c.next.Call < t.Ended {
			h.Operations = append(h.Operations, c.next)
		}
		o.Stop = cmp.Or(o.Stop, c.confusion, p.overdue(t, c))
	}
	slices.SortStableFunc(h.Operations, func(a, b *scenarios.Operation) int { return cmp.Compare(a.Call, b.Call) })
	for _, op := range h.Operations {
		op.Slot = min(op.Slot, p.written.HealingSlot())
	}
	if o.Stop != nil && o.Stop.Rule == verdict.RuleOutput {
		// Lines were missed, so the rest cannot be told apart.
		return o
	}
	inOrder := func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		return ledger.InClientOrder(s, h, deadline)
	}
	o.Stop = cmp.Or(unreadNumber(h), o.Stop)
	if unreadNumber(h) != nil {
		return o
	}
	o.Breaches = check.All([]check.Rule{notTooEarly(p.outlooks), inOrder, shownAnswersAgree}, p.written, h)
	silence := chain.TiersTalked(p.written, t.Links, roles[1], roles[0])
	if silence != nil && len(t.Replies) > 0 {
		o.Breaches = append(o.Breaches, *silence)
	}
	return o
}

// unreadNumber blames the pattern for a line in which it has found no money.
func unreadNumber(h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		for _, answer := range op.Answers {
			if answer.Flaw != "" {
				return check.Breach(verdict.RuleOutput, "%s.", answer.Flaw)
			}
		}
	}
	return nil
}

// overdue gives an operation until the end of the first due slot of which it has at least half.
func (p *consolePlan) overdue(t *console.Transcript, c *consoleClient) *scenarios.Finding {
	for i, asked := range c.latestCall {
		op := c.next
		if i < len(c.ops) {
			op = c.ops[i]
		}
		slot := p.slotAt(asked)
		for slot < p.wall.HealingSlot() && (!p.outlooks[slot].due || asked > p.startOf(slot)+p.wall.SlotLength/2) {
			slot++
		}
		end := p.startOf(slot) + p.wall.SlotLength
		// Pinned operations must all be answered, or a late one would go unjudged.
		missing := op.First() == nil && (end <= t.Ended+p.margin() || p.auditor != "")
		if !missing && (op.First() == nil || op.First().At <= end) {
			continue
		}
		finding := check.Breach("due", "no answer to %s was printed by the end of %s, when it was due.", op, p.written.SlotName(slot))
		if len(t.Replies) == 0 || missing && len(t.Replies[op.Client]) == 0 && t.Unmatched[op.Client] != nil {
			finding = check.Breach(verdict.RuleOutput, "nothing that client %s printed matches a pattern of submission.yaml.", op.Client)
		}
		finding.Detail = t.Unread(op.Client)
		return finding
	}
	return nil
}

// shows leaves out what depends on the harness's own clock, or on seeing the servers.
func (p *consolePlan) shows(h *scenarios.History, e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
	isPinned := p.auditor != ""
	switch {
	case e.Kind == scenarios.Unanswered, isPinned && (e.Kind == scenarios.Answered || e.Kind == FinalBalance):
		return e, h
	case isPinned && e.Kind == scenarios.Sees:
		return check.OnlyCells(h, e, func(op *scenarios.Operation, column string) bool {
			return column == scenarios.SlotColumn || isShown(op, column)
		}), h
	}
	return e, nil
}
