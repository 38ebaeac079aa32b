package puppet

import (
	"cmp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

// save writes the scenario itself if the person has changed nothing, and else what has happened so far.
func (m *master) save(path string) (err error) {
	if !steps.IsFeature(path) {
		return textfile.Hintf("write such as: save found.feature", "the name of a feature ends in .feature")
	}
	s := m.written
	if m.isChanged {
		s, err = m.transcript(m.position.Scenario.Schedule[:m.lastSlot()], nil)
	}
	if err == nil {
		m.emit(Output{SaveAs: path, Feature: steps.Format(s, m.assignment)})
	}
	return err
}

// lastSlot is the present one, or the next if that must list a crash.
func (m *master) lastSlot() int {
	last := max(1, m.position.Slot)
	for _, deed := range m.deeds {
		if deed.Fault != nil && deed.Fault.Kind == scenarios.Crash {
			last = max(last, deed.Slot+1)
		}
	}
	for _, server := range m.position.Scenario.Servers {
		last = max(last, server.StartSlot)
	}
	return min(last, len(m.position.Scenario.Schedule))
}

// pending lists the faults of later slots.
func (m *master) pending() (deeds []runner.Deed) {
	for _, f := range m.position.Scenario.Faults {
		if f.Slots.First > m.position.Slot {
			deeds = append(deeds, runner.Deed{Slot: f.Slots.First, Fault: &f})
		}
	}
	return deeds
}

// transcript builds a scenario of the deeds so far and some more. A command is obeyed only if that works, so all that is done can be saved.
func (m *master) transcript(schedule scenarios.Schedule, more []runner.Deed) (_ *scenarios.Scenario, err error) {
	played, b := m.position.Scenario, m.assignment.NewBuilder()
	s := b.Scenario
	s.Name, s.Tags, s.Servers = played.Name+", changed by hand", played.Tags, slices.Clone(played.Servers)
	s.SlotLength, s.Unenforced, s.Order = played.SlotLength, played.Unenforced, played.Order
	s.Cuts = slices.DeleteFunc(slices.Clone(played.Cuts), func(slot int) bool { return slot > len(schedule) })
	s.Waits = slices.DeleteFunc(slices.Clone(played.Waits), func(wait scenarios.Wait) bool { return wait.Slot > len(schedule) })
	for _, span := range schedule.Runs() {
		state := schedule.At(span.First)
		// At a checkpoint the schedule also names servers that do not run.
		isAbsent := func(id string) bool { return s.Server(id) == nil }
		state.Suspected = slices.DeleteFunc(slices.Clone(state.Suspected), isAbsent)
		state.Suspicions = slices.DeleteFunc(slices.Clone(state.Suspicions), func(pair scenarios.Suspicion) bool { return isAbsent(pair.By) || isAbsent(pair.Of) })
		err = cmp.Or(err, b.SetSlots(span, state))
	}
	hasBegun := map[int]bool{}
	deeds := slices.Concat(m.deeds, more)
	for _, deed := range deeds {
		if m.isOfIdleClient(deed.Fault, deeds) {
			continue
		}
		deed.Slot = min(deed.Slot, len(schedule))
		err = cmp.Or(err, m.addDeed(b, deed, hasBegun[deed.Slot]))
		hasBegun[deed.Slot] = hasBegun[deed.Slot] || deed.Fault == nil || deed.Fault.Turn > 0
	}
	if err != nil {
		return nil, err
	}
	return b.Finish()
}

// isOfIdleClient finds a client's fault that has had no effect so far, since the client has asked for nothing.
func (m *master) isOfIdleClient(f *scenarios.Fault, deeds []runner.Deed) bool {
	if f == nil || len(f.From) == 0 || m.position.Scenario.Client(f.From[0]) == nil {
		return false
	}
	return !slices.ContainsFunc(deeds, func(deed runner.Deed) bool {
		return slices.ContainsFunc(deed.Operations, func(op runner.Asked) bool { return op.Client == f.From[0] })
	})
}

// addDeed needs to know whether the slot has anything yet that comes after its start.
func (m *master) addDeed(b *assignment.Builder, deed runner.Deed, hasBegun bool) (err error) {
	if deed.Fault == nil {
		var all []assignment.Pinned
		for _, op := range deed.Operations {
			all = append(all, assignment.Pinned{Client: op.Client, Request: m.addressed(op)})
		}
		return b.Pin(deed.Slot, all...)
	}
	f := *deed.Fault
	if f.Turn > 0 && !hasBegun && f.Kind != scenarios.Settle {
		err = b.AddFault(scenarios.Fault{Kind: scenarios.Settle, Slots: scenarios.Span{First: deed.Slot, Last: deed.Slot}})
	}
	f.Turn = 0
	f.Slots.Last = min(f.Slots.Last, len(b.Scenario.Schedule))
	return cmp.Or(err, b.AddFault(f))
}

// addressed names the server that an operation went to, since a client's own depends on its place among the others.
func (m *master) addressed(op runner.Asked) scenarios.Request {
	request, err := m.assignment.Requests.Parse(op.Request.To(op.Server).Text)
	if op.Server == "" || op.Request.At != "" || err != nil || request.At != op.Server {
		return op.Request
	}
	return request
}
