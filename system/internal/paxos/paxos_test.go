package paxos

import (
	"fmt"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"
	"pgregory.net/rapid"

	"github.com/boneyard/boneyard/system/internal/machine"
	"github.com/boneyard/boneyard/system/internal/paxos/paxospb"
)

// member wants its own values decided, one after another.
type member struct {
	*Replica
	wanted, executed []string
	timers           int
}

func (m *member) Proposal() *anypb.Any {
	if len(m.wanted) == 0 {
		return nil
	}
	return &anypb.Any{TypeUrl: m.wanted[0]}
}

func (m *member) Execute(value *anypb.Any, _ *machine.Outbox) {
	m.executed = append(m.executed, value.TypeUrl)
	m.wanted = slices.DeleteFunc(m.wanted, func(v string) bool { return v == value.TypeUrl })
}

type flying struct {
	from, to string
	message  proto.Message
}

type cluster struct {
	ids      []string
	members  map[string]*member
	flying   []flying
	prepares int
}

func newCluster(ids ...string) *cluster {
	c := &cluster{ids: ids, members: map[string]*member{}}
	for i, id := range ids {
		m := &member{}
		m.Replica = New(machine.Group{Self: id, Members: ids}, m, uint64(i))
		c.members[id] = m
	}
	return c
}

func (c *cluster) at(id string, event func(*member, *machine.Outbox)) {
	var out machine.Outbox
	event(c.members[id], &out)
	c.members[id].timers += len(out.Timers)
	for _, e := range out.Messages {
		c.flying = append(c.flying, flying{id, e.To, e.Message})
		if _, ok := e.Message.(*paxospb.Prepare); ok {
			c.prepares++
		}
	}
}

func (c *cluster) lead(id string, leading bool) {
	c.at(id, func(m *member, out *machine.Outbox) { m.Lead(leading, out) })
}

func (c *cluster) want(id, value string) {
	c.at(id, func(m *member, out *machine.Outbox) {
		m.wanted = append(m.wanted, value)
		m.Advance(out)
	})
}

func (c *cluster) deliver(i int) {
	f := c.flying[i]
	c.flying = slices.Delete(c.flying, i, i+1)
	c.at(f.to, func(m *member, out *machine.Outbox) { m.Receive(f.from, f.message, out) })
}

func (c *cluster) wake(id string) bool {
	if c.members[id].timers == 0 {
		return false
	}
	c.members[id].timers--
	c.at(id, func(m *member, out *machine.Outbox) { m.Wake(out) })
	return true
}

// drain delivers all that is not from or to a frozen member.
func (c *cluster) drain(frozen ...string) {
	for {
		i := slices.IndexFunc(c.flying, func(f flying) bool { return !slices.Contains(frozen, f.from) && !slices.Contains(frozen, f.to) })
		if i >= 0 {
			c.deliver(i)
		} else if !slices.ContainsFunc(c.ids, c.wake) {
			return
		}
	}
}

func TestReplicasAgreeUnderAnyLeadersAndAnyOrderOfDelivery(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := newCluster([]string{"a", "b", "c", "d", "e"}[:rapid.IntRange(1, 5).Draw(t, "size")]...)
		for step := range 400 {
			id := rapid.SampledFrom(c.ids).Draw(t, "member")
			switch action := rapid.IntRange(0, 11).Draw(t, "action"); {
			case action == 0:
				c.lead(id, rapid.IntRange(0, 3).Draw(t, "leads") > 0)
			case action == 1:
				c.want(id, fmt.Sprint(id, step))
			case action == 2:
				c.wake(id)
			case len(c.flying) > 0:
				c.deliver(rapid.IntRange(0, len(c.flying)-1).Draw(t, "message"))
			}
		}
		for _, id := range c.ids {
			c.lead(id, true)
		}
		c.drain()
		for _, id := range c.ids {
			if m := c.members[id]; len(m.wanted) > 0 || !slices.Equal(m.executed, c.members["a"].executed) {
				t.Fatalf("%s executed %v and still wants %v; a executed %v", id, m.executed, m.wanted, c.members["a"].executed)
			}
		}
	})
}

func TestAStableLeaderPreparesOnce(t *testing.T) {
	c := newCluster("a", "b", "c")
	c.lead("a", true)
	for _, value := range []string{"x", "y", "z"} {
		c.want("a", value)
		c.drain()
	}
	if got := c.members["c"].executed; c.prepares != 2 || !slices.Equal(got, []string{"x", "y", "z"}) {
		t.Errorf("%d prepare messages decided %v", c.prepares, got)
	}
}

func TestALearnerCatchesUpWhileTheOldLeaderStaysFrozen(t *testing.T) {
	c := newCluster("a", "b", "c")
	c.lead("a", true)
	c.want("a", "x")
	c.drain("c")
	c.lead("b", true)
	c.want("b", "y")
	c.drain("a")
	if got := c.members["c"].executed; !slices.Equal(got, []string{"x", "y"}) {
		t.Errorf("c executed %v", got)
	}
}

func TestAPromiseReportsTheAcceptedBallotNotThePromisedOne(t *testing.T) {
	var a acceptor
	a.accept(&paxospb.Accept{Ballot: 3, Value: &anypb.Any{}})
	a.prepare(&paxospb.Prepare{Ballot: 7})
	if votes := a.prepare(&paxospb.Prepare{Ballot: 9}).(*paxospb.Promise).Votes; len(votes) != 1 || votes[0].Ballot != 3 {
		t.Errorf("votes: %v", votes)
	}
}
