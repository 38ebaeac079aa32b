package sim

import (
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/system/internal/machine"
)

// remembered bounds the messages on a link that a restarted core gets again.
const remembered = 8

func (c *Cluster) start(id string) {
	core := c.protocol.NewCore(c.scenario, id, c.random.Uint64())
	if c.cores[id] = core; c.disks[id] == nil {
		c.disks[id] = map[string]proto.Message{}
	}
	if durable, is := core.(machine.Durable); is {
		for _, key := range slices.Sorted(maps.Keys(c.disks[id])) {
			durable.Restore(key, c.disks[id][key])
		}
	}
	c.wiring.Witness(id, nil)
}

// Kill implements scenarios.Simulation. What the server had sent is lost, and what its peers have
// no receipt for waits for its next life.
func (c *Cluster) Kill(id string) {
	if c.cores[id] == nil {
		return
	}
	delete(c.cores, id)
	dies := func(e *event) bool {
		return e.from == id && e.kind != refusal && !c.lingers(e) || e.to == id && (e.kind == timer || e.kind == refusal || e.kind == reply)
	}
	for _, e := range slices.Concat(c.flying, c.held) {
		if e.kind == reply && e.from == id {
			c.calls = append(c.calls, e.request)
		}
	}
	c.flying, c.held = slices.DeleteFunc(c.flying, dies), slices.DeleteFunc(c.held, dies)
	// Callers that insist will ask its next life.
	for i, e := range c.calls {
		if e != nil && e.to == id {
			if c.calls[i] = nil; e.op.Server == "" {
				c.held = append(c.held, e)
			}
		}
	}
	for _, peer := range c.scenario.Servers {
		c.link(id, peer.ID).recent = nil
		l := c.link(peer.ID, id)
		if l.slowness > 0 && c.cores[peer.ID] != nil {
			c.held, l.recent = slices.Concat(l.recent[c.random.IntN(len(l.recent)+1):], c.held), nil
			c.refuse(id, peer.ID)
		}
	}
}

func (c *Cluster) lingers(e *event) bool {
	wiring, knows := c.wiring.(scenarios.Lingering)
	return knows && e.kind == channelMessage && wiring.Lingers(e.from, e.to)
}

func (c *Cluster) remember(e *event) {
	if c.protocol.Restarts && e.kind == channelMessage {
		l := c.link(e.from, e.to)
		l.recent = append(l.recent[max(0, len(l.recent)+1-remembered):], e)
	}
}

// hold keeps an event until the links change, unless its sender has just been killed.
func (c *Cluster) hold(e *event) {
	if e.message != nil && c.cores[e.from] == nil && c.scenario.Server(e.from) != nil && !c.lingers(e) {
		return
	}
	if c.held = append(c.held, e); e.kind == channelMessage && c.wiring.Down(e.from, e.to) {
		c.refuse(e.to, e.from)
	}
}

func (c *Cluster) refuse(peer, caller string) {
	again := func(e *event) bool { return e.kind == refusal && e.from == peer && e.to == caller }
	if _, watches := c.cores[caller].(machine.PeerWatcher); watches && !slices.ContainsFunc(c.flying, again) {
		c.launch(&event{kind: refusal, from: peer, to: caller})
	}
}
