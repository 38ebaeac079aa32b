package paxos

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos/paxospb"
)

const (
	firstBackOff = 4 * time.Millisecond
	maxDoublings = 7
)

type proposer struct {
	random     *rand.Rand
	leading    bool
	backingOff bool
	// defeats counts the ballots lost since the last decision.
	defeats int
	// highest is the highest ballot used or heard of.
	highest uint64

	// ballot is 0 while the proposer has none.
	ballot   uint64
	promises map[string]bool
	// inherited holds, by instance, the vote with the highest ballot among the promises.
	inherited map[uint64]*paxospb.Accept
	// inFlight is this ballot's one proposal for the first undecided instance.
	inFlight *paxospb.Accept
	accepts  map[string]bool
}

// abandon drops the ballot together with its proposal: one ballot must never carry two values.
func (p *proposer) abandon() {
	p.ballot, p.inFlight = 0, nil
}

func (p *proposer) instanceEnded() {
	p.inFlight, p.defeats = nil, 0
}

func (r *Replica) propose(out *machine.Outbox) {
	p := &r.proposer
	switch {
	case !p.leading || p.backingOff || p.inFlight != nil:
	case p.ballot == 0:
		if r.service.Proposal() != nil {
			r.prepare(out)
		}
	case len(p.promises) >= r.group.Majority():
		r.requestAccepts(out)
	}
}

// prepare takes a ballot that no other member can take: ballots are dealt out in turn.
func (r *Replica) prepare(out *machine.Outbox) {
	p := &r.proposer
	size := uint64(len(r.group.Members))
	round := max(p.highest, r.acceptor.promised)/size + 1
	p.ballot = round*size + uint64(slices.Index(r.group.Members, r.group.Self))
	p.highest = p.ballot
	p.promises, p.inherited = map[string]bool{}, map[uint64]*paxospb.Accept{}
	out.Notef("preparing ballot %d from instance %d", p.ballot, r.Decided())
	r.broadcast(&paxospb.Prepare{Ballot: p.ballot, First: r.Decided()}, out)
}

func (r *Replica) onPromise(from string, m *paxospb.Promise) {
	p := &r.proposer
	if m.Ballot != p.ballot || len(p.promises) >= r.group.Majority() {
		return
	}
	p.promises[from] = true
	for _, vote := range m.Votes {
		if vote.Ballot > p.inherited[vote.Instance].GetBallot() {
			p.inherited[vote.Instance] = vote
		}
	}
}

// requestAccepts prefers an inherited value, because a majority may have accepted it already.
func (r *Replica) requestAccepts(out *machine.Outbox) {
	p := &r.proposer
	value := p.inherited[r.Decided()].GetValue()
	if value == nil {
		value = r.service.Proposal()
	}
	if value == nil {
		return
	}
	p.inFlight = &paxospb.Accept{Ballot: p.ballot, Instance: r.Decided(), Value: value}
	p.accepts = map[string]bool{}
	r.broadcast(p.inFlight, out)
}

func (r *Replica) onAccepted(from string, m *paxospb.Accepted, out *machine.Outbox) {
	p := &r.proposer
	if p.inFlight == nil || m.Ballot != p.ballot || m.Instance != p.inFlight.Instance {
		return
	}
	p.accepts[from] = true
	if len(p.accepts) >= r.group.Majority() {
		decided := &paxospb.Decided{Instance: m.Instance, Value: p.inFlight.Value}
		r.group.SendToPeers(decided, out)
		r.learn(decided, out)
	}
}

// onRefusal backs off for a random, growing time, so that one of two duelling leaders finishes.
func (r *Replica) onRefusal(m *paxospb.Refusal, out *machine.Outbox) {
	p := &r.proposer
	p.highest = max(p.highest, m.Promised)
	if p.ballot == 0 || m.Promised <= p.ballot {
		return
	}
	out.Notef("ballot %d lost to ballot %d", p.ballot, m.Promised)
	p.abandon()
	limit := firstBackOff << min(p.defeats, maxDoublings)
	p.defeats++
	p.backingOff = true
	out.After(limit/2+time.Duration(p.random.Int64N(int64(limit/2))), 0)
}
