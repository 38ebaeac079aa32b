package paxos

import (
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos/paxospb"
)

type learner struct {
	// log holds the executed values by instance.
	log []*anypb.Any
	// early holds decisions that came before those below them.
	early map[uint64]*anypb.Any
	// asked is, by peer, the instance below which decisions have been requested from it.
	asked map[string]uint64
}

func (r *Replica) learn(m *paxospb.Decided, out *machine.Outbox) {
	l := &r.learner
	if m.Instance < r.Decided() {
		return
	}
	l.early[m.Instance] = m.Value
	for value := l.early[r.Decided()]; value != nil; value = l.early[r.Decided()] {
		delete(l.early, r.Decided())
		l.log = append(l.log, value)
		r.proposer.instanceEnded()
		r.service.Execute(value, out)
	}
}

// catchUpTo asks a peer that is at work on an instance for the decisions below it. The leader
// that made them may be frozen with its announcements unsent.
func (r *Replica) catchUpTo(instance uint64, peer string, out *machine.Outbox) {
	if instance > r.Decided() && r.learner.asked[peer] <= r.Decided() {
		r.learner.asked[peer] = instance
		r.send(peer, &paxospb.CatchUp{First: r.Decided()}, out)
	}
}

func (r *Replica) teach(peer string, first uint64, out *machine.Outbox) {
	for instance := first; instance < r.Decided(); instance++ {
		r.send(peer, &paxospb.Decided{Instance: instance, Value: r.learner.log[instance]}, out)
	}
}
