package participant

import (
	"slices"

	"github.com/boneyard/boneyard/system/api/commitpb"
	pb "github.com/boneyard/boneyard/system/commit/internal/participant/participantpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// termination is what an uncertain participant knows. In two-phase commit it can only ask.
//
// In three-phase commit nobody commits until all who have not crashed are in PRECOMMIT. So the
// first of those can decide by their states alone, provided that no suspicion is wrong. One that
// has crashed since it voted may have missed a decision, and is left out unless all have crashed.
type termination struct {
	recovered bool
	// mustAsk is set for good, and asking for the rest of a slot.
	mustAsk, asking bool
	// involved says that it has asked or been asked.
	involved bool
	// leading is set once it has taken over, and precommitting once it has sent PrepareCommit.
	leading, precommitting bool
	// obeyed is the rank of the latest coordinator that has taken over.
	obeyed int
	// states holds the answers to its takeover, and those of the recovered, who keep their state.
	states    map[string]commitpb.State
	recoverer map[string]bool
}

func newTermination() termination {
	return termination{states: map[string]commitpb.State{}, recoverer: map[string]bool{}}
}

// rank is the order in which participants coordinate. The first coordinator has 0.
func (c *Core) rank(t *transaction, id string) int {
	if id == t.coordinator {
		return 0
	}
	return 1 + slices.Index(c.group.Members, id)
}

func (c *Core) isGone(t *transaction, id string) bool {
	return t.recoverer[id] || slices.Contains(c.suspected, id)
}

func (c *Core) terminate(t *transaction, out *machine.Outbox) {
	precedes := func(id string) bool { return c.rank(t, id) < c.rank(t, c.group.Self) && !c.isGone(t, id) }
	if t.ThreePhase && !t.recovered && !t.leading && t.coordinator != c.group.Self && !slices.ContainsFunc(c.group.Members, precedes) {
		out.Notef("taking over (%s,%d)", t.GetSerial().GetClient(), t.GetSerial().GetNumber())
		t.leading, t.asking, t.obeyed = true, false, c.rank(t, c.group.Self)
	}
	if t.mustAsk = t.mustAsk || t.leading || c.isGone(t, t.coordinator); t.mustAsk && !t.asking {
		t.asking, t.involved = true, true
		c.group.SendToPeers(&pb.Step{Transaction: t.Transaction, Kind: &pb.Step_Ask{Ask: &pb.Ask{Takeover: t.leading, Recovered: t.recovered}}}, out)
	}
	if t.leading && !t.precommitting {
		c.finishTakeover(t, out)
	} else if t.ThreePhase && t.recovered {
		c.finishTotalFailure(t, out)
	}
}

func (c *Core) finishTakeover(t *transaction, out *machine.Outbox) {
	precommitted := t.state == commitpb.State_PRECOMMIT
	for _, id := range c.group.Members {
		if id == c.group.Self || c.isGone(t, id) {
			continue
		}
		if t.states[id] == commitpb.State_STATE_UNKNOWN {
			return
		}
		precommitted = precommitted || t.states[id] == commitpb.State_PRECOMMIT
	}
	if precommitted {
		c.prepareCommit(t, out)
	} else {
		c.decide(t, commitpb.State_ABORT, out)
	}
}

// finishTotalFailure needs everyone, since whoever crashed last may have decided.
func (c *Core) finishTotalFailure(t *transaction, out *machine.Outbox) {
	precommitted := t.state == commitpb.State_PRECOMMIT
	for _, id := range c.group.Members {
		if id != c.group.Self && (!t.recoverer[id] || t.states[id] == commitpb.State_STATE_UNKNOWN) {
			return
		}
		precommitted = precommitted || t.states[id] == commitpb.State_PRECOMMIT
	}
	if precommitted {
		c.decide(t, commitpb.State_COMMIT, out)
	} else {
		c.decide(t, commitpb.State_ABORT, out)
	}
}

func (c *Core) onAsk(from string, t *transaction, m *pb.Ask, out *machine.Outbox) {
	t.involved = true
	if m.Recovered && !t.recoverer[from] {
		// What it said before it crashed may be out of date, and it may have missed the last Ask.
		t.recoverer[from], t.states[from], t.asking = true, commitpb.State_STATE_UNKNOWN, false
	}
	switch {
	case t.decided():
		out.Send(from, t.decision())
	case t.state <= commitpb.State_INIT:
		// Having told that it has not voted, it must never vote yes.
		c.decide(t, commitpb.State_ABORT, out)
	case t.state == commitpb.State_WAIT && m.Takeover:
		c.decide(t, commitpb.State_ABORT, out)
	default:
		if m.Takeover {
			t.obeyed = max(t.obeyed, c.rank(t, from))
		}
		out.Send(from, t.uncertainty(m.Takeover))
	}
}

func (t *transaction) uncertainty(takeover bool) *pb.Step {
	return &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_Uncertain{Uncertain: &pb.Uncertain{State: t.state, Recovered: t.recovered, Takeover: takeover}}}
}

func (t *transaction) hear(from string, m *pb.Uncertain) {
	if m.Recovered || m.Takeover && t.leading && !t.recoverer[from] {
		t.states[from], t.recoverer[from] = m.State, m.Recovered
	}
}
