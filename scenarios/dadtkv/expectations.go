package dadtkv

import (
	"cmp"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// DADTKV's own kinds of expectation.
const (
	// FinalValue expects the key Subject to be OneOf at every live manager after the healing phase.
	FinalValue scenarios.Kind = "final_value"
	// LeaseOrder expects the leases on the key Subject to go to exactly Servers, the closing reads' aside.
	LeaseOrder scenarios.Kind = "lease_order"
	// SortedEpochs expects each epoch to list its leases by manager and number.
	SortedEpochs scenarios.Kind = "sorted_epochs"
	// NoCommit expects the managers Servers to answer no transaction as committed in Slots.
	NoCommit scenarios.Kind = "no_commit"
)

var kinds = map[scenarios.Kind]assignment.Kind{
	FinalValue: {Sentence: "the final value of {subject} is {either}", Example: "the final value of x is 1 or absent",
		Meaning: "At every live manager, after the healing phase.",
		Vet:     vetFinalValue, Verify: verifyFinalValue},
	LeaseOrder: {Sentence: "the leases on {subject} go to {servers}", Example: "the leases on x go to TM1, TM2 and TM1",
		Meaning: "Exactly these are granted, in this order. The closing reads do not count.",
		Vet:     vetLeaseOrder, Verify: verifyLeaseOrder},
	NoCommit: {Sentence: "nothing commits at {servers} in {slots}", Example: "nothing commits at TM1 in slots 3-4",
		Meaning: "Those managers answer no transaction as committed in that time.",
		Vet:     vetManagers, Verify: verifyNoCommit},
	SortedEpochs: {
		Sentence: "every epoch lists its leases in the order of the managers", Example: "every epoch lists its leases in the order of the managers",
		Meaning: "By the order of the config, and then by number.",

		Verify: verifySortedEpochs,
	},
}

// vetKey keeps a key as a sentence writes it, in quotes if it needs them.
func vetKey(e *scenarios.Expectation) error {
	key := strings.Trim(e.Subject, quotes)
	e.Subject = keyText(key)
	return checkKey(key)
}

func keyIn(e scenarios.Expectation) string {
	return strings.Trim(e.Subject, quotes)
}

func vetManagers(b *assignment.Builder, e *scenarios.Expectation) error {
	for _, id := range e.Servers {
		if b.Scenario.Server(id).Role != tm {
			return textfile.Hintf("only transaction managers hold leases and commit", "%s is not a transaction manager", id)
		}
	}
	return nil
}

func vetLeaseOrder(b *assignment.Builder, e *scenarios.Expectation) error {
	return cmp.Or(vetKey(e), vetManagers(b, e))
}

func vetFinalValue(_ *assignment.Builder, e *scenarios.Expectation) error {
	e.OneOf = slices.Clone(e.OneOf)
	for i, text := range e.OneOf {
		v, err := parseValues("k=" + text)
		if err != nil || len(v) != 1 {
			return textfile.Hintf("write a whole number, or absent", "%q is not a value", text)
		}
		e.OneOf[i] = strings.TrimPrefix(v.String(), "k=")
	}
	return vetKey(e)
}

func verifyFinalValue(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	finding := check.Breach(check.Expected, "the final value of %s could not be read.", e.Subject)
	for _, op := range h.Operations {
		if op.Origin != scenarios.FromAudit || !commits(op) {
			continue
		}
		read, _ := parseValues(op.First().Result[valuesField])
		if cell, has := read[keyIn(e)]; has && !slices.Contains(e.OneOf, strings.TrimPrefix(cellText(cell), e.Subject+"=")) {
			return check.Breach(check.Expected, "%s gave %s, but %s was expected.", op, cellText(cell), textfile.List(e.OneOf, "or"))
		} else if has {
			finding = nil
		}
	}
	return finding
}

func verifyLeaseOrder(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	end := slices.IndexFunc(h.Operations, func(op *scenarios.Operation) bool { return op.Origin == scenarios.FromAudit })
	before := &scenarios.History{Operations: h.Operations}
	if end >= 0 {
		before.Operations = h.Operations[:end]
	}
	var holders []string
	var granting []*scenarios.Operation
	for _, op := range slices.SortedFunc(epochs(before), func(a, b *scenarios.Operation) int { return epochNumber(a) - epochNumber(b) }) {
		for _, l := range leasesIn(op) {
			if slices.Contains(l.keys, e.Subject) {
				holders, granting = append(holders, l.manager), append(granting, op)
			}
		}
	}
	if slices.Equal(holders, e.Servers) {
		return nil
	}
	finding := check.Breach(check.Expected, "the leases on %s went to %s, not to %s.", e.Subject,
		cmp.Or(textfile.Shorten(textfile.List(holders, "and"), 200), "nobody"), textfile.List(e.Servers, "and"))
	finding.Hint = "A manager keeps a lease, and uses it again, until another lease is granted on one of its keys."
	for _, op := range granting[:min(len(granting), 20)] {
		finding.Blame(op)
	}
	return finding
}

func verifySortedEpochs(s *scenarios.Scenario, h *scenarios.History, _ scenarios.Expectation) *scenarios.Finding {
	managers := s.Group(tm)
	for op := range epochs(h) {
		if !slices.IsSortedFunc(leasesIn(op), func(a, b lease) int {
			return cmp.Or(slices.Index(managers, a.manager)-slices.Index(managers, b.manager), cmp.Compare(a.number, b.number))
		}) {
			finding := check.Breach(check.Expected, "%s is not in order.", op)
			finding.Hint = "The leader sorts the new requests by their managers' positions in the config, and then by number."
			return finding
		}
	}
	return nil
}

func verifyNoCommit(_ *scenarios.Scenario, h *scenarios.History, e scenarios.Expectation) *scenarios.Finding {
	for _, op := range h.Operations {
		if commits(op) && slices.Contains(e.Servers, op.Server) && e.Slots.Contains(op.First().Slot) {
			finding := check.Breach(check.Expected, "%s committed %s in slot %d, where it could not know that this was safe.", op.Server, op, op.First().Slot)
			finding.Hint = hints["majority"]
			return finding
		}
	}
	return nil
}
