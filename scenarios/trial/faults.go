package trial

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const neverFired = "never fired, so the run shows nothing about it."

// RemarkOn ends a sentence about one of the scenario's faults. It is "" for one that simply took effect, and for a run that has not passed.
func (t *Trial) RemarkOn(f scenarios.Fault) string {
	switch {
	case t.result.Findings != nil || t.History() == nil:
		return ""
	case f.Count == scenarios.EveryCount && t.sweptPoints > 0:
		return "stopped the server at " + textfile.Count(t.sweptPoints, "point") + "."
	case !hasFired(f, t.History()):
		return neverFired
	}
	return ""
}

// hasFired is true for a fault whose effect a history cannot show.
func hasFired(f scenarios.Fault, h *scenarios.History) bool {
	at := slices.IndexFunc(h.Incidents, func(i scenarios.Incident) bool { return i.IsOf(f) })
	if f.Counts() || f.Picks() {
		return at >= 0
	}
	if at < 0 {
		return true
	}
	began := h.Incidents[at].At
	joins := func(from, to string) bool {
		return slices.Contains(f.From, from) && (f.To == nil || slices.Contains(f.To, to))
	}
	switch f.Kind {
	case scenarios.Hold, scenarios.Overtake, scenarios.Linger, scenarios.Lose, scenarios.Delay, scenarios.Slow, scenarios.Partition, scenarios.Yield:
		return slices.ContainsFunc(h.Messages, func(m scenarios.Message) bool {
			isOnLink := joins(m.From, m.To) || f.Kind == scenarios.Partition && joins(m.To, m.From)
			return isOnLink && m.Slot <= f.Slots.Last && (m.Delivered == 0 || m.Delivered >= began)
		})
	case scenarios.Reach, scenarios.Double, scenarios.Repeat:
		return slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool {
			return op.Client == f.From[0] && op.Slot <= f.Slots.Last && (op.First() == nil || op.First().At >= began)
		})
	default:
		return true
	}
}
