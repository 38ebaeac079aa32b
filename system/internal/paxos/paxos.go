// Package paxos is multi-instance Paxos as a pure state machine. Every replica is proposer,
// acceptor and learner. Instances count from 0 and run one after another.
package paxos

import (
	"math/rand/v2"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos/paxospb"
)

// Service is what Paxos replicates.
type Service interface {
	// Proposal is the value that this replica wants decided next, or nil.
	Proposal() *anypb.Any
	// Execute takes each decided value once, in the order of the instances.
	Execute(value *anypb.Any, out *machine.Outbox)
}

// Replica is one member of a Paxos group.
type Replica struct {
	group    machine.Group
	service  Service
	acceptor acceptor
	learner  learner
	proposer proposer
	// toSelf queues the replica's messages to itself, so that its three roles need no shortcuts.
	toSelf []proto.Message
}

// New returns a replica that does not lead yet. The seed decides its back-off delays.
func New(group machine.Group, service Service, seed uint64) *Replica {
	return &Replica{
		group:    group,
		service:  service,
		learner:  learner{early: map[uint64]*anypb.Any{}, asked: map[string]uint64{}},
		proposer: proposer{random: rand.New(rand.NewPCG(seed, 0))},
	}
}

// Decided is the number of instances that this replica has executed.
func (r *Replica) Decided() uint64 {
	return uint64(len(r.learner.log))
}

// Lead says whether this replica takes itself for the leader. Safety never depends on it.
func (r *Replica) Lead(leading bool, out *machine.Outbox) {
	if leading != r.proposer.leading {
		r.proposer.leading = leading
		r.proposer.abandon()
	}
	r.Advance(out)
}

// Receive takes a message from another replica.
func (r *Replica) Receive(from string, message proto.Message, out *machine.Outbox) {
	r.handle(from, message, out)
	r.Advance(out)
}

// Wake ends a back-off.
func (r *Replica) Wake(out *machine.Outbox) {
	r.proposer.backingOff = false
	r.Advance(out)
}

// Advance does all that can be done now. Call it when the service has a new proposal.
func (r *Replica) Advance(out *machine.Outbox) {
	for r.propose(out); len(r.toSelf) > 0; r.propose(out) {
		message := r.toSelf[0]
		r.toSelf = r.toSelf[1:]
		r.handle(r.group.Self, message, out)
	}
}

func (r *Replica) handle(from string, message proto.Message, out *machine.Outbox) {
	switch m := message.(type) {
	case *paxospb.Prepare:
		r.teach(from, m.First, out)
		r.catchUpTo(m.First, from, out)
		r.send(from, r.acceptor.prepare(m), out)
	case *paxospb.Accept:
		r.catchUpTo(m.Instance, from, out)
		r.send(from, r.acceptor.accept(m), out)
	case *paxospb.Promise:
		r.onPromise(from, m)
	case *paxospb.Accepted:
		r.onAccepted(from, m, out)
	case *paxospb.Refusal:
		r.onRefusal(m, out)
	case *paxospb.Decided:
		r.learn(m, out)
		r.catchUpTo(m.Instance, from, out)
	case *paxospb.CatchUp:
		r.teach(from, m.First, out)
	}
}

func (r *Replica) send(to string, message proto.Message, out *machine.Outbox) {
	if to == r.group.Self {
		r.toSelf = append(r.toSelf, message)
		return
	}
	out.Send(to, message)
}

func (r *Replica) broadcast(message proto.Message, out *machine.Outbox) {
	for _, member := range r.group.Members {
		r.send(member, message, out)
	}
}
