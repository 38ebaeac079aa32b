package boneybank

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/existing"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// maxGuesses unclear lines are tried both ways, in every combination.
const maxGuesses = 10

// judge fails a transcript only if no way of reading it is right.
func (p *consolePlan) judge(t *runner.Transcript, halt *scenarios.Finding) assignment.Evidence {
	for _, process := range t.Processes {
		for i, line := range process.Output {
			if line.Slot > 0 {
				process.Output[i].Slot = p.slotAt(time.Duration(line.Slot-1) * p.wall.SlotLength)
			}
		}
	}
	deadline := time.Now().Add(check.Budget)
	first := &guesses{}
	likeliest := p.examine(t, p.read(t, first), deadline)
	if halt != nil {
		likeliest.Breaches, likeliest.Halt = nil, halt
		return likeliest
	}
	faults := func(e assignment.Evidence) int {
		if e.Halt != nil {
			return len(e.Breaches) + 1
		}
		return len(e.Breaches) + len(e.Unmet(p.written.Expect))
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
		likeliest.Breaches, likeliest.Halt = nil, &scenarios.Finding{Verdict: scenarios.Inconclusive, Rule: existing.Unread,
			Message: fmt.Sprintf("The output seems to break a rule, but this is not certain: %d lines have no request number, and each could be the answer to either of two operations.", unclear)}
	}
	return likeliest
}

func (p *consolePlan) examine(t *runner.Transcript, clients []*consoleClient, deadline time.Time) assignment.Evidence {
	h := &scenarios.History{Processes: t.Processes}
	for slot := 1; slot <= p.written.HealingSlot(); slot++ {
		h.SlotStarts = append(h.SlotStarts, p.startOf(slot))
	}
	evidence := assignment.Evidence{History: h, Verify: func(e scenarios.Expectation) *scenarios.Finding { return p.verify(h, e) }}
	for _, c := range clients {
		h.Operations = append(h.Operations, c.ops...)
		if c.next != nil && c.next.Call < t.Ended {
			h.Operations = append(h.Operations, c.next)
		}
		evidence.Halt = cmp.Or(evidence.Halt, c.confusion, p.overdue(t, c))
	}
	slices.SortStableFunc(h.Operations, func(a, b *scenarios.Operation) int { return cmp.Compare(a.Call, b.Call) })
	for _, op := range h.Operations {
		op.Slot = min(op.Slot, p.written.HealingSlot())
	}
	if evidence.Halt != nil && evidence.Halt.Rule == existing.Unread {
		// Lines were missed, so the rest cannot be told apart.
		return evidence
	}
	inOrder := func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		return ledger.InClientOrder(s, h, deadline)
	}
	evidence.Halt = cmp.Or(unreadNumber(h), evidence.Halt)
	if unreadNumber(h) != nil {
		return evidence
	}
	evidence.Breaches = check.All([]check.Rule{notTooEarly(p.outlooks), inOrder, shownAnswersAgree}, p.written, h)
	silence := existing.TiersTalked(p.written, t.Links, roles[1], roles[0])
	if silence != nil && len(t.Replies) > 0 {
		evidence.Breaches = append(evidence.Breaches, *silence)
	}
	return evidence
}

// unreadNumber blames the pattern for a line in which it has found no money.
func unreadNumber(h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		for _, answer := range op.Answers {
			if answer.Flaw != "" {
				return check.Breach(existing.Unread, "%s.", answer.Flaw)
			}
		}
	}
	return nil
}

// overdue gives an operation until the end of the first due slot of which it has at least half.
func (p *consolePlan) overdue(t *runner.Transcript, c *consoleClient) *scenarios.Finding {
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
			finding = check.Breach(existing.Unread, "nothing that client %s printed matches a pattern of submission.yaml.", op.Client)
		}
		finding.Detail = t.Unread(op.Client)
		return finding
	}
	return nil
}

// verify leaves out what depends on the harness's own clock, or on seeing the servers.
func (p *consolePlan) verify(h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	switch pinned := p.auditor != ""; {
	case e.Kind == scenarios.Unanswered:
		return check.Unanswered(p.written, h, e)
	case e.Kind == scenarios.Answered && pinned:
		return check.Answered(p.written, h, e)
	case e.Kind == FinalBalance && pinned:
		return ledger.VerifyFinalBalance(p.written, h, e)
	case e.Kind == scenarios.Sees && pinned:
		return existing.Sees(h, e, []string{ledger.ValueField, ledger.BalanceField}, func(op *scenarios.Operation, column string) bool {
			return column == scenarios.SlotColumn || isShown(op, column)
		})
	}
	return existing.Unjudged()
}
