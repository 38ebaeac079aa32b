package vsync

import (
	"maps"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
)

// evidence is a run by its lives. Messages holds the operations by the names of their messages.
type evidence struct {
	*group
	scenario *scenarios.Scenario
	history  *scenarios.History
	messages map[string]*scenarios.Operation
}

func ofLives(rule func(evidence) *scenarios.Finding) check.Rule {
	return func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
		v := evidence{groupUpTo(h, len(h.SlotStarts)), s, h, map[string]*scenarios.Operation{}}
		for _, op := range h.Operations {
			v.messages[nameOf(messageOf(op))] = op
		}
		return rule(v)
	}
}

func (v evidence) everCrashed(id string, upTo scenarios.Event) bool {
	for slot := 1; slot <= upTo.Slot; slot++ {
		if !v.scenario.Running(slot, id) {
			return true
		}
	}
	return slices.ContainsFunc(v.scenario.Faults, func(f scenarios.Fault) bool {
		return f.Kind == scenarios.Crash && f.From[0] == id && f.Slots.First <= upTo.Slot
	})
}

// joinersGetNewViews leaves out the views in which a member died, since their numbers may be used again.
func joinersGetNewViews(v evidence) *scenarios.Finding {
	for _, joiner := range v.all {
		for _, older := range v.all {
			for _, at := range older.stays[1:] {
				isItsFirst := len(joiner.stays) > 1 && joiner.stays[1].number == at.number
				if isItsFirst && joiner.start.Slot > 1 && at.view.At < joiner.start.At && !v.diedIn(v.scenario, v.history, older, at) {
					return check.Breach("views", "%s, started in slot %d, began with %s. But %s had installed that view before this start, so the view was meant for the member as it was before its restart.",
						joiner.server, joiner.start.Slot, joiner.stays[1].view, older.server)
				}
			}
		}
	}
	return nil
}

func oneOrderOfViews(v evidence) *scenarios.Finding {
	agreed := map[int]*stay{}
	for _, l := range v.all {
		for i, at := range l.stays[1:] {
			before, other := l.stays[i], agreed[at.number]
			left := slices.DeleteFunc(v.scenario.Group(node), func(id string) bool { return slices.Contains(at.members(), id) || v.everCrashed(id, at.view) })
			switch {
			case i > 0 && at.number != before.number+1:
				return check.Breach("views", "%s went from %s to %s.", l.server, before.view, at.view)
			case i == 0 && (at.number == 1) != (l.start.Slot == 1):
				return check.Breach("views", "%s, started in slot %d, began with %s; only members that start in slot 1 begin with view 1.", l.server, l.start.Slot, at.view)
			case !slices.Contains(at.members(), l.server):
				return check.Breach("views", "%s installed %s, but is not a member of that view.", l.server, at.view)
			case len(left) > 0:
				return check.Breach("views", "%s installed %s without %s, which had never crashed.", l.server, at.view, left[0])
			case v.diedIn(v.scenario, v.history, l, at):
			case other != nil && !slices.Equal(other.members(), at.members()):
				return check.Breach("views", "%s installed %s, but %s installed %s.", other.view.Server, other.view, l.server, at.view)
			default:
				agreed[at.number] = at
			}
		}
	}
	return nil
}

func deliveriesAreSound(v evidence) *scenarios.Finding {
	for _, l := range v.all {
		earlier := map[string]scenarios.Event{}
		for _, at := range l.stays {
			for _, e := range slices.Concat(at.sent, at.delivered) {
				op, first := v.messages[e.Fields[messageField]], earlier[e.Text]
				switch {
				case op == nil || op.Call > e.At || e.Kind == sent && op.Server != l.server:
					return check.Breach("delivery", "%s %s, but no client had asked for that.", l.server, e)
				case at.number == 0:
					return check.Breach("delivery", "%s %s before it had a view.", l.server, e)
				case first.Kind != "":
					return check.Breach("delivery", "%s %s, and then %s again.", l.server, first, e)
				}
				earlier[e.Text] = e
			}
		}
	}
	return nil
}

// sendingView falls back on the first delivery, since a sender's last reports may die with it.
func sendingView(v evidence) *scenarios.Finding {
	type occasion struct {
		event scenarios.Event
		view  int
	}
	first := map[string]occasion{}
	for _, kind := range []string{sent, delivered} {
		for _, l := range v.all {
			for _, at := range l.stays {
				for _, e := range map[string][]scenarios.Event{sent: at.sent, delivered: at.delivered}[kind] {
					other, known := first[e.Fields[messageField]]
					if !known {
						first[e.Fields[messageField]] = occasion{e, at.number}
					} else if other.view != at.number {
						return check.Breach("sending-view", "%s %s in view %d, but %s %s in view %d.", other.event.Server, other.event, other.view, l.server, e, at.number)
					}
				}
			}
		}
	}
	return nil
}

// fifo holds if, for each view and sender, all sequences begin alike: that sent, and each one delivered.
func fifo(v evidence) *scenarios.Finding {
	type stream struct {
		view, sender string
	}
	// A dead coordinator's last view may differ from the others' of that number, and its next life be in theirs.
	longest := map[stream][]scenarios.Event{}
	for _, l := range v.all {
		for _, at := range l.stays {
			longest[stream{at.view.Text, l.server}] = slices.Clone(at.sent)
		}
	}
	for _, l := range v.all {
		for _, at := range l.stays {
			count := map[string]int{}
			for _, e := range at.delivered {
				op := v.messages[e.Fields[messageField]]
				if op == nil {
					return nil
				}
				key, place := stream{at.view.Text, op.Server}, count[op.Server]
				if count[op.Server]++; place == len(longest[key]) {
					longest[key] = append(longest[key], e)
				} else if other := longest[key][place]; other.Fields[messageField] != e.Fields[messageField] {
					return check.Breach("fifo", "as message %d of %s in view %d, %s %s, but %s %s.", place+1, op.Server, at.number, other.Server, other, l.server, e)
				}
			}
		}
	}
	return nil
}

func survivorsAgree(v evidence) *scenarios.Finding {
	survivors := map[int][]*stay{}
	for _, l := range v.all {
		for i := 1; i+1 < len(l.stays); i++ {
			if at := l.stays[i]; !v.diedIn(v.scenario, v.history, l, l.stays[i+1]) {
				survivors[at.number] = append(survivors[at.number], at)
			}
		}
	}
	for _, number := range slices.Sorted(maps.Keys(survivors)) {
		for _, at := range survivors[number] {
			has := map[string]bool{}
			for _, e := range at.delivered {
				has[e.Fields[messageField]] = true
			}
			for _, other := range survivors[number] {
				for _, e := range slices.Concat(other.delivered, other.sent) {
					if !has[e.Fields[messageField]] {
						return check.Breach("atomicity", "%s %s in view %d, but %s went on to the next view without delivering it.", e.Server, e, number, at.view.Server)
					}
				}
			}
		}
	}
	return nil
}
