package participant

import (
	"slices"

	"github.com/boneyard/boneyard/system/api/commitpb"
	pb "github.com/boneyard/boneyard/system/commit/internal/participant/participantpb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// advance does what a transaction's state allows now.
func (c *Core) advance(t *transaction, out *machine.Outbox) {
	if t.state == commitpb.State_INIT && c.group.Leader(c.suspected) == c.group.Self {
		c.begin(t, out)
	}
	if t.state == commitpb.State_WAIT {
		c.countVotes(t, out)
	}
	if t.uncertain() {
		c.terminate(t, out)
	}
	silent := func(id string) bool { return !t.confirmed[id] && !c.isGone(t, id) }
	if t.state == commitpb.State_PRECOMMIT && t.precommitting && !slices.ContainsFunc(c.group.Members, silent) {
		c.decide(t, commitpb.State_COMMIT, out)
	}
}

func (c *Core) begin(t *transaction, out *machine.Outbox) {
	if t.coordinator = c.group.Self; slices.Contains(t.Vetoes, c.group.Self) {
		c.decide(t, commitpb.State_ABORT, out)
		return
	}
	c.enter(t, commitpb.State_WAIT, out)
	c.group.SendToPeers(&pb.Step{Transaction: t.Transaction, Kind: &pb.Step_VoteRequest{}}, out)
}

// vote says yes to one coordinator only, so of two that were elected at once neither commits.
func (c *Core) vote(from string, t *transaction, out *machine.Outbox) {
	switch {
	case t.decided():
		out.Send(from, t.decision())
		return
	case t.state > commitpb.State_INIT && t.coordinator != from:
		// The asker cannot have committed, and the other cannot without the asker's vote.
		out.Send(from, &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_GlobalAbort{}})
		return
	case slices.Contains(t.Vetoes, c.group.Self):
		c.enterDecision(t, commitpb.State_ABORT, out)
		out.Send(from, t.decision())
		return
	case t.state <= commitpb.State_INIT:
		t.coordinator = from
		c.enter(t, commitpb.State_READY, out)
	}
	out.Send(from, &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_VoteCommit{}})
}

func (c *Core) confirm(from string, t *transaction, round commitpb.State, out *machine.Outbox) {
	if t.decided() {
		out.Send(from, t.decision())
	} else if t.state == round && !t.recovered {
		t.confirmed[from] = true
	}
}

func (c *Core) countVotes(t *transaction, out *machine.Outbox) {
	switch {
	case slices.ContainsFunc(c.suspected, func(id string) bool { return !t.confirmed[id] }):
		c.decide(t, commitpb.State_ABORT, out)
	case len(t.confirmed) < len(c.group.Members):
	case t.ThreePhase:
		c.prepareCommit(t, out)
	default:
		c.decide(t, commitpb.State_COMMIT, out)
	}
}

func (c *Core) prepareCommit(t *transaction, out *machine.Outbox) {
	if t.precommitting = true; t.state != commitpb.State_PRECOMMIT {
		c.enter(t, commitpb.State_PRECOMMIT, out)
	}
	t.confirmed = map[string]bool{c.group.Self: true}
	c.group.SendToPeers(&pb.Step{Transaction: t.Transaction, Kind: &pb.Step_PrepareCommit{}}, out)
}

// precommit leaves a recovered participant as it is: the others may have aborted without it.
func (c *Core) precommit(from string, t *transaction, out *machine.Outbox) {
	switch {
	case t.decided():
		out.Send(from, t.decision())
	case t.recovered:
		out.Send(from, t.uncertainty(false))
	case t.uncertain() && c.rank(t, from) >= t.obeyed:
		if t.state == commitpb.State_READY {
			c.enter(t, commitpb.State_PRECOMMIT, out)
		}
		out.Send(from, &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_ReadyCommit{}})
	}
}

func (t *transaction) decision() *pb.Step {
	if t.state == commitpb.State_COMMIT {
		return &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_GlobalCommit{}}
	}
	return &pb.Step{Transaction: t.Transaction, Kind: &pb.Step_GlobalAbort{}}
}

// adopt takes another's decision, and passes it on if anyone may be waiting for this participant.
func (c *Core) adopt(t *transaction, state commitpb.State, out *machine.Outbox) {
	if t.coordinator == c.group.Self || t.involved {
		c.decide(t, state, out)
	} else if !t.decided() {
		c.enterDecision(t, state, out)
	}
}

// decide never changes a decision.
func (c *Core) decide(t *transaction, state commitpb.State, out *machine.Outbox) {
	if !t.decided() {
		c.enterDecision(t, state, out)
		c.group.SendToPeers(t.decision(), out)
	}
}

func (c *Core) enterDecision(t *transaction, state commitpb.State, out *machine.Outbox) {
	c.enter(t, state, out)
	for _, call := range t.calls {
		out.Reply(call, &commitpb.Outcome{State: state})
	}
	t.calls = nil
}
