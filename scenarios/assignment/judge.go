package assignment

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

// Subjects lists the roles whose work a scenario grades. A submission must supply one of them.
func (a *Assignment) Subjects(s *scenarios.Scenario) []string {
	if a.Subject == nil {
		return a.RoleNames()
	}
	return []string{a.Subject(s)}
}

// Staged gives the scenario to play, which at a checkpoint is not the one written.
func (a *Assignment) Staged(s *scenarios.Scenario) *scenarios.Scenario {
	if a.Checkpoint == nil || a.Checkpoint.Stage == nil {
		return s
	}
	return a.Checkpoint.Stage(s)
}

// Observe checks the rules on a run.
func (a *Assignment) Observe(s *scenarios.Scenario, run evidence.Run) check.Observation {
	o, h := check.Observation{Run: run, Scenario: s}, run.History
	if h == nil {
		return o
	}
	o.Breaches = check.All(a.Rules, s, h)
	hasRepeats := slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Repeats > 0 })
	if !hasRepeats || a.Contract == nil || a.Contract.RepeatExplains == nil {
		return o
	}
	// The author of a table could not know how often an operation would take effect.
	isCertain := func(op *scenarios.Operation, column string) bool {
		if column == scenarios.SlotColumn {
			return op.Repeats == 0
		}
		return !a.Contract.RepeatExplains(h, op)
	}
	o.Shows = func(e scenarios.Expectation) (scenarios.Expectation, *scenarios.History) {
		isInDoubt := func(op *scenarios.Operation) bool {
			return slices.Contains(e.Clients, op.Client) && !isCertain(op, e.Subject)
		}
		switch {
		case e.Kind == scenarios.Sees:
			e = check.OnlyCells(h, e, isCertain)
		case slices.ContainsFunc(h.Operations, isInDoubt):
			return e, nil
		}
		return e, h
	}
	return o
}

// Judge is the one judge of expectations.
type Judge struct {
	// Kinds and Results are the assignment's.
	Kinds   map[scenarios.Kind]Kind
	Results []string
}

// Judge returns the assignment's.
func (a *Assignment) Judge() Judge {
	return Judge{Kinds: a.Kinds, Results: a.Requests.Results}
}

// Judgement is what has become of a scenario's expectations.
type Judgement struct {
	// Each has a finding for each expectation. It is nil if that holds, and NotApplicable if the run cannot show it.
	Each []*scenarios.Finding
	// Unmet lists those that do not hold. Notes say why some were not judged.
	Unmet []scenarios.Finding
	Notes []string
}

// Expectations finds none unmet unless the observation is whole, and none after a premise that was not reached.
func (j Judge) Expectations(o check.Observation, expectations []scenarios.Expectation) (all Judgement) {
	isJudging := o.IsWhole()
	for _, e := range expectations {
		finding := &scenarios.Finding{Verdict: scenarios.NotApplicable}
		if !isJudging {
			if j.heldBeforeHalt(o, e) {
				finding = nil
			}
			all.Each = append(all.Each, finding)
			continue
		}
		h := o.History
		if o.Shows != nil {
			e, h = o.Shows(e)
		}
		if h != nil {
			finding = j.verify(o.Scenario, h, e)
		}
		switch {
		case finding == nil:
		case e.Premise:
			isJudging = false
			note := "A premise was not reached, which is no failure. The steps after it were not judged, and the rules were. "
			all.Notes = append(all.Notes, note+finding.Message)
			finding = &scenarios.Finding{Verdict: scenarios.NotApplicable}
		case finding.Verdict != scenarios.NotApplicable:
			all.Unmet = append(all.Unmet, *finding)
		case finding.Message != "":
			all.Notes = append(all.Notes, finding.Message)
		}
		all.Each = append(all.Each, finding)
	}
	return all
}

// heldBeforeHalt says whether a run that was stopped had already met an expectation. It is only for the report.
func (j Judge) heldBeforeHalt(o check.Observation, e scenarios.Expectation) bool {
	if o.Halt == nil || o.History == nil || o.Stop != nil || o.Shows != nil || o.IsCalmStart {
		return false
	}
	lastSlot := max(e.Slots.Last, e.Before-1)
	isOver := lastSlot > 0 && lastSlot < len(o.History.SlotStarts) || e.Kind == scenarios.Sees && e.Servers == nil
	return isOver && j.verify(o.Scenario, o.History, e) == nil
}

func (j Judge) verify(s *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	switch e.Kind {
	case scenarios.Sees:
		return check.Sees(h, e, j.Results)
	case scenarios.Custom:
		return e.Check(s, h)
	case scenarios.Answered:
		return check.Answered(s, h, e)
	case scenarios.Unanswered:
		return check.Unanswered(s, h, e)
	}
	kind, isOwn := j.Kinds[e.Kind]
	if !isOwn {
		kind = commonKinds[e.Kind]
	}
	return kind.Verify(s, h, e)
}
