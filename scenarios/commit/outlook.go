package commit

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/faults"
)

// states is a set of them.
type states uint8

const (
	mayInit states = 1 << iota
	mayWait
	mayReady
	mayPrecommit
	mayCommit
	mayAbort

	decided   = mayCommit | mayAbort
	uncertain = mayReady | mayPrecommit
)

// stateNames is in the order of the bits.
var stateNames = []string{"INIT", "WAIT", "READY", "PRECOMMIT", commit, abort}

func statesOf(names []string) (set states) {
	for _, name := range names {
		set |= 1 << slices.Index(stateNames, name)
	}
	return set
}

func (s states) names() (names []string) {
	for bit, name := range stateNames {
		if s&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return names
}

func (s states) has(some states) bool { return s&some != 0 }

func (s states) within(all states) bool { return s&^all == 0 }

// outlook follows the states that one transaction may be in, over all right implementations. In each
// slot it first adds what the rules allow, and then takes away what they make due to be over.
type outlook struct {
	scenario *scenarios.Scenario
	op       *scenarios.Operation
	ids      []string
	// slot is the last one that has been worked out, and steadySince the last in which anything changed.
	slot, steadySince int
	// coordinator is the first one, in the eyes of the first participant that runs.
	coordinator string
	of          map[string]*prospect
}

// prospect is the outlook of one participant.
type prospect struct {
	may states
	// atStart is may as the slot began.
	atStart states
	// upSince is the first slot of its present life, or of the transaction, and 0 while it is down.
	upSince int
	// askedIn is the slot by which the client's request must have reached this life, or 0.
	askedIn int
	// missed is set once it has been down, and restarted if it had been up before that.
	missed, restarted bool
	// Its vote may have, and must have, reached the coordinator.
	voteMayBeIn, voteIsIn bool
}

func newOutlook(s *scenarios.Scenario, op *scenarios.Operation) *outlook {
	o := &outlook{scenario: s, op: op, ids: s.Group(node), slot: op.Slot - 1, steadySince: op.Slot, of: map[string]*prospect{}}
	o.coordinator = o.ids[0]
	for _, id := range slices.Backward(o.ids) {
		o.of[id] = &prospect{may: mayInit}
		if s.Running(op.Slot, id) {
			o.coordinator = s.Leader(op.Slot, id)
		}
	}
	return o
}

func (o *outlook) nextSlot() {
	o.slot++
	s := o.scenario
	changes := func(f scenarios.Fault) bool { return f.Slots.First == o.slot || f.Slots.Last == o.slot-1 }
	if !s.Schedule.At(o.slot).Equal(s.Schedule.At(o.slot-1)) || slices.ContainsFunc(s.Faults, changes) {
		o.steadySince = o.slot
	}
	best, worst := faults.Best(s, o.slot), faults.Worst(s, o.slot, faults.EndOfSlot)
	for id, p := range o.of {
		p.atStart = p.may
		if best.Up(id) && p.upSince == 0 {
			p.upSince = o.slot
		}
	}
	if o.slot == o.op.Slot {
		best = faults.Before(s, o.op)
	}
	o.allow(best)
	if o.slot == o.op.Slot {
		o.demand(faults.Worst(s, o.slot, faults.Turn(s, o.op)))
	}
	o.demand(worst)
	for id, p := range o.of {
		if !worst.Up(id) {
			p.missed, p.restarted = true, p.restarted || p.upSince > 0
			p.upSince, p.askedIn = 0, 0
		}
	}
}

// assume narrows the outlook to the runs in which an expectation holds at the end of this slot.
func (o *outlook) assume(e scenarios.Expectation) {
	for _, id := range e.Servers {
		o.of[id].may &= statesOf(e.OneOf)
	}
	o.countVotes(faults.Worst(o.scenario, o.slot, faults.EndOfSlot))
}

func (o *outlook) suspects(id, other string) bool {
	return slices.Contains(o.scenario.Suspects(o.slot, id), other)
}

func (o *outlook) any(holds func(id string) bool) bool {
	return slices.ContainsFunc(o.ids, holds)
}

func (o *outlook) all(holds func(id string) bool) bool {
	return !o.any(func(id string) bool { return !holds(id) })
}
