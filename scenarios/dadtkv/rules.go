package dadtkv

import (
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

func oneListPerEpoch(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	first := map[int]*scenarios.Operation{}
	for _, op := range h.Operations {
		if op.Op != epochOp {
			continue
		}
		if earlier := first[epochNumber(op)]; earlier == nil {
			first[epochNumber(op)] = op
		} else if earlier.Text != op.Text {
			return check.Breach("one-list", "epoch %d has two lists: %s, and %s.", epochNumber(op), earlier, op)
		}
	}
	return nil
}

// epochsAreSound holds if each epoch came in its time, and had a majority and new requests only.
func epochsAreSound(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	requests, granted := map[string]*scenarios.Operation{}, map[string]*scenarios.Operation{}
	for _, op := range h.Operations {
		if op.Op != leaseOp {
			continue
		}
		if l := leasesIn(op)[0]; l.manager != op.Client {
			return check.Breach("contract", "%s names a manager that is not its sender.", op)
		} else if requests[l.encoded()] == nil {
			requests[l.encoded()] = op
		}
	}
	for op := range epochs(h) {
		if number := epochNumber(op); number < 1 || number > op.Slot {
			return check.Breach("epoch", "%s came in slot %d; epoch numbers start at 1, and a slot has at most one epoch.", op, op.Slot)
		}
		for _, l := range leasesIn(op) {
			request := requests[l.encoded()]
			if request == nil || request.Call > op.Call {
				return check.Breach("epoch", "%s grants %s, which had not been asked for with those keys.", op, l.name())
			}
			if earlier := granted[l.name()]; earlier != nil {
				return check.Breach("epoch", "%s is granted twice: in %s, and in %s.", l.name(), earlier, op)
			}
			if crashedMajority(s, request.Slot, lm) {
				return check.Breach("majority", "%s grants %s, made in slot %d when a majority of the lease managers had crashed.", op, request, request.Slot)
			}
			granted[l.name()] = op
		}
	}
	return nil
}

// crashedMajority says whether a tier can never have a majority again.
func crashedMajority(s *scenarios.Scenario, slot int, role string) bool {
	group := s.Group(role)
	left := slices.DeleteFunc(slices.Clone(group), func(id string) bool { return slices.Contains(s.Schedule.At(slot).Crashed, id) })
	return len(left) <= len(group)/2
}

func keysOf(op *scenarios.Operation) []string {
	t := transactionOf(op.Request)
	for _, w := range t.writes {
		t.reads = append(t.reads, w.Key)
	}
	return t.reads
}

func commitsHadMajority(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		if commits(op) && crashedMajority(s, op.Slot, tm) && len(keysOf(op)) > 0 {
			return check.Breach("majority", "%s committed %s, asked in %s when a majority of the transaction managers had crashed.",
				op.First().From, op, s.SlotName(op.Slot))
		}
	}
	return nil
}

func commitsHadLeases(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	since := map[[2]string]time.Duration{}
	for op := range epochs(h) {
		for _, l := range leasesIn(op) {
			for _, key := range l.keys {
				if _, earlier := since[[2]string{l.manager, key}]; !earlier {
					since[[2]string{l.manager, key}] = op.Call
				}
			}
		}
	}
	for _, op := range h.Operations {
		if !commits(op) {
			continue
		}
		for _, key := range keysOf(op) {
			if at, granted := since[[2]string{op.First().From, keyText(key)}]; !granted || at > op.First().At {
				return check.Breach("lease", "%s committed %s, but no epoch had given it a lease on %s.", op.First().From, op, keyText(key))
			}
		}
	}
	return nil
}

// closingReadsCommit keeps a manager from passing by aborting everything. One that was ever
// suspected may have been shut out for good.
func closingReadsCommit(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	aborts := map[string]int{}
	for _, op := range h.Operations {
		if op.Origin != scenarios.FromAudit || op.First() == nil || commits(op) {
			continue
		}
		suspects := func(slot scenarios.Slot) bool {
			return slices.Contains(slot.Suspected, op.At) || slices.ContainsFunc(slot.Suspicions, func(x scenarios.Suspicion) bool { return x.Of == op.At })
		}
		if aborts[op.Text]++; aborts[op.Text] == auditTries && !slices.ContainsFunc(s.Schedule, suspects) {
			return check.Breach("abort", "%s aborted %d times, although no fault was active and no server had ever suspected that manager.", op, auditTries)
		}
	}
	return nil
}

// abortsHadReason counts a suspicion by anyone, in any slot up to that of the abort.
func abortsHadReason(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	firstReason := map[string]int{}
	for slot := s.HealingSlot(); slot >= 1; slot-- {
		for _, id := range s.Group(tm) {
			if s.Slandered(slot, id) || suspectsMajority(s, slot, id, tm) || suspectsMajority(s, slot, id, lm) {
				firstReason[id] = slot
			}
		}
	}
	for _, op := range h.Operations {
		answer := op.First()
		if op.Origin != scenarios.FromClient || answer == nil || answer.Result[outcomeField] != abort {
			continue
		}
		if since := firstReason[answer.From]; since == 0 || since > answer.Slot {
			return check.Breach("abort", "%s aborted %s in %s, although nobody had suspected that manager, and it trusted a majority of each tier.",
				answer.From, op, s.SlotName(answer.Slot))
		}
	}
	return nil
}

// suspectsMajority takes the crashed for suspected, since a manager's calls to them fail.
func suspectsMajority(s *scenarios.Scenario, slot int, id, role string) bool {
	trusted, _ := s.Living(slot, role)
	trusted = slices.DeleteFunc(trusted, func(other string) bool { return slices.Contains(s.Suspects(slot, id), other) })
	return len(trusted) <= len(s.Group(role))/2
}
