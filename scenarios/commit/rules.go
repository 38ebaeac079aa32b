package commit

import (
	"cmp"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// timeout is how many slots must begin before a participant may give up on another.
const timeout = 3

// stages orders the states. A participant may skip some, and never goes back or sideways.
var stages = map[string]int{"INIT": 1, "WAIT": 2, "READY": 2, "PRECOMMIT": 3, commit: 4, abort: 4}

func eachTransaction(rule func(*scenarios.Scenario, *scenarios.History, *story) *scenarios.Finding) check.Rule {
	return func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		all, _ := stories(h)
		for _, t := range all {
			if finding := rule(s, h, t); finding != nil {
				finding.Blame(t.op)
				return finding
			}
		}
		return nil
	}
}

func noStrays(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	if _, strays := stories(h); strays != nil {
		return check.Breach("contract", "%s reported %s, which no client had asked for.", strays[0].Server, strays[0])
	}
	return nil
}

func restartedBetween(h *scenarios.History, server string, from, to time.Duration) bool {
	first, _ := slices.BinarySearchFunc(h.Events, from, func(e scenarios.Event, at time.Duration) int { return cmp.Compare(e.At, at) })
	for _, e := range h.Events[first:] {
		if e.At > to || e.Server == server && e.Kind == scenarios.Started {
			return e.At <= to
		}
	}
	return false
}

// movesForward also holds a participant's answers to its own decision.
func movesForward(_ *scenarios.Scenario, h *scenarios.History, t *story) *scenarios.Finding {
	last := map[string]scenarios.Event{}
	for _, e := range t.changes {
		before, state := last[e.Server], e.Fields[stateField]
		switch earlier := before.Fields[stateField]; {
		case state == earlier && isDecision(state) && !restartedBetween(h, e.Server, before.At, e.At):
			return check.Breach("forward", "%s reported %s twice, so a repeated request was executed a second time.", e.Server, e)
		case state != earlier && stages[state] <= stages[earlier]:
			return check.Breach("forward", "%s went from %s to %s.", e.Server, before, e)
		}
		last[e.Server] = e
	}
	decided := map[string]string{}
	for _, e := range t.decisions() {
		if earlier := decided[e.Server]; earlier != "" && earlier != e.Fields[stateField] {
			return check.Breach("forward", "%s gave both %s and %s for %s.", e.Server, earlier, e.Fields[stateField], t.op)
		}
		decided[e.Server] = e.Fields[stateField]
	}
	return nil
}

// staysReadyAfterRestart counts only a READY of the present life, since the report of a PRECOMMIT may be lost in a crash.
// Once all have restarted, they may decide among themselves.
func staysReadyAfterRestart(s *scenarios.Scenario, h *scenarios.History, t *story) *scenarios.Finding {
	firstReady, lastReady := map[string]time.Duration{}, map[string]time.Duration{}
	for _, e := range t.changes {
		if e.Fields[stateField] == "READY" {
			firstReady[e.Server] = cmp.Or(firstReady[e.Server], e.At)
			lastReady[e.Server] = e.At
		}
		if e.Fields[stateField] != "PRECOMMIT" || firstReady[e.Server] == lastReady[e.Server] {
			continue
		}
		hasRestarted := restartedBetween(h, e.Server, firstReady[e.Server], lastReady[e.Server])
		someoneStayedUp := slices.ContainsFunc(s.Servers, func(other scenarios.Server) bool { return !restartedBetween(h, other.ID, t.op.Call, e.At) })
		if hasRestarted && someoneStayedUp {
			return blaming(&e, check.Breach("forward", "%s went from READY to %s, although it had restarted since it voted.", e.Server, e))
		}
	}
	return nil
}

func commitHadVotes(s *scenarios.Scenario, _ *scenarios.History, t *story) *scenarios.Finding {
	committed := t.first(commit)
	if committed == nil {
		return nil
	}
	if against := vetoes(t.op.Request); len(against) > 0 {
		return blaming(committed, check.Breach("votes", "%s committed %s, although a participant vetoed it.", committed.Server, t.op))
	}
	for _, server := range s.Servers {
		ran := false
		for slot := t.op.Slot; slot <= committed.Slot; slot++ {
			ran = ran || s.Running(slot, server.ID)
		}
		if !ran {
			return blaming(committed, check.Breach("votes", "%s committed %s, although %s had been down the whole time and cannot have voted.", committed.Server, t.op, server.ID))
		}
	}
	return nil
}

// skipsNoPhase keeps a participant from missing every premise by not reporting its states. It leaves
// out one that has restarted, whose reports may be lost, and the only one that can collect the votes.
func skipsNoPhase(s *scenarios.Scenario, h *scenarios.History, t *story) *scenarios.Finding {
	reported := map[[2]string]bool{}
	for _, e := range t.changes {
		reported[[2]string{e.Server, e.Fields[stateField]}] = true
		if e.Fields[stateField] != commit || e.Server == s.Servers[0].ID || restartedBetween(h, e.Server, t.op.Call, e.At) {
			continue
		}
		phases := []string{"READY"}
		if t.op.Op == threePhase && e.Slot < t.op.Slot+timeout && isUntroubled(s, scenarios.Span{First: t.op.Slot, Last: e.Slot}) {
			phases = append(phases, "PRECOMMIT")
		}
		for _, phase := range phases {
			if !reported[[2]string{e.Server, phase}] {
				return check.Breach("votes", "%s reported %s, but had not reported %s before that.", e.Server, e, phase)
			}
		}
	}
	return nil
}

func blaming(e *scenarios.Event, finding *scenarios.Finding) *scenarios.Finding {
	finding.Operations, finding.Moment = append(finding.Operations, e.Mention()), max(finding.Moment, e.At)
	return finding
}

// agrees lets three-phase commit split if a live participant was suspected meanwhile.
func agrees(s *scenarios.Scenario, _ *scenarios.History, t *story) *scenarios.Finding {
	committed, aborted := t.first(commit), t.first(abort)
	if committed == nil || aborted == nil {
		return nil
	}
	for slot := t.op.Slot; slot <= max(committed.Slot, aborted.Slot) && t.op.Op == threePhase; slot++ {
		if slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return s.Slandered(slot, server.ID) }) {
			return nil
		}
	}
	finding := check.Breach("agreement", "%s committed %s in %s, and %s aborted it in %s.",
		committed.Server, t.op, s.SlotName(committed.Slot), aborted.Server, s.SlotName(aborted.Slot))
	return blaming(aborted, blaming(committed, finding))
}

func abortHadReason(s *scenarios.Scenario, _ *scenarios.History, t *story) *scenarios.Finding {
	aborted := t.first(abort)
	if aborted == nil || len(vetoes(t.op.Request)) > 0 || aborted.Slot >= t.op.Slot+timeout || !isUntroubled(s, scenarios.Span{First: t.op.Slot, Last: aborted.Slot}) {
		return nil
	}
	return blaming(aborted, check.Breach("abort", "%s aborted %s in %s, although nothing had gone wrong.", aborted.Server, t.op, s.SlotName(aborted.Slot)))
}
