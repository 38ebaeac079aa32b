package paxos

import (
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/internal/paxos/paxospb"
)

// acceptor keeps one promise for all instances, which is what lets a stable leader prepare once.
type acceptor struct {
	promised uint64
	// votes holds, by instance, the last Accept that was granted, or nil.
	votes []*paxospb.Accept
}

func (a *acceptor) prepare(m *paxospb.Prepare) proto.Message {
	if m.Ballot < a.promised {
		return &paxospb.Refusal{Promised: a.promised}
	}
	a.promised = m.Ballot
	promise := &paxospb.Promise{Ballot: m.Ballot}
	for instance := m.First; instance < uint64(len(a.votes)); instance++ {
		if vote := a.votes[instance]; vote != nil {
			promise.Votes = append(promise.Votes, vote)
		}
	}
	return promise
}

func (a *acceptor) accept(m *paxospb.Accept) proto.Message {
	if m.Ballot < a.promised {
		return &paxospb.Refusal{Promised: a.promised}
	}
	a.promised = m.Ballot
	for uint64(len(a.votes)) <= m.Instance {
		a.votes = append(a.votes, nil)
	}
	a.votes[m.Instance] = m
	return &paxospb.Accepted{Ballot: m.Ballot, Instance: m.Instance}
}
