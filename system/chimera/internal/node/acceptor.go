package node

import (
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/chimera/internal/node/nodepb"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// maxTaught values go into one answer.
const maxTaught = 256

// objection is the answer to a ballot that cannot be granted, or nil.
func (c *Core) objection(position int64, ballot uint64) proto.Message {
	if position < c.next() && position > 0 {
		return &nodepb.Chosen{Position: position, Values: c.log[position-1 : min(int(position-1)+maxTaught, len(c.log))]}
	}
	if promised := c.acceptors[position].GetPromised(); ballot < promised {
		return &nodepb.Refusal{Position: position, Promised: promised}
	}
	return nil
}

func (c *Core) remember(position int64, state *nodepb.Acceptor, out *machine.Outbox) {
	c.acceptors[position] = state
	out.Store(key("acceptor", position), state)
}

func (c *Core) prepare(m *nodepb.Prepare, out *machine.Outbox) proto.Message {
	if objection := c.objection(m.Position, m.Ballot); objection != nil {
		return objection
	}
	old := c.acceptors[m.Position]
	state := &nodepb.Acceptor{Promised: m.Ballot, Accepted: old.GetAccepted(), Value: old.GetValue()}
	c.remember(m.Position, state, out)
	return &nodepb.Promise{Position: m.Position, State: state}
}

func (c *Core) accept(m *nodepb.Accept, out *machine.Outbox) proto.Message {
	if objection := c.objection(m.Position, m.Ballot); objection != nil {
		return objection
	}
	c.remember(m.Position, &nodepb.Acceptor{Promised: m.Ballot, Accepted: m.Ballot, Value: m.Value}, out)
	return &nodepb.Accepted{Position: m.Position, Ballot: m.Ballot}
}
