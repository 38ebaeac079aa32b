package member

import (
	"slices"

	"github.com/boneyard/boneyard/system/api/vsyncpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	pb "github.com/boneyard/boneyard/system/vsync/internal/member/memberpb"
)

// view is a closed world: its lists are in the order of its members, and all start empty.
type view struct {
	number  int64
	members []*pb.Life
	// queues holds each sender's messages that are received and not delivered.
	queues    [][]*pb.Data
	delivered []int64
	// remote holds each member's last rcvd vector. The minimum of a column is what is stable.
	remote [][]int64
	// calls are those of this member's own undelivered messages.
	calls []machine.CallID
	sent  int64
	// flushing stops sending, receiving and delivering.
	flushing bool
	flush    *flush
}

func newView(change *pb.ViewChange) *view {
	size := len(change.Members)
	v := &view{number: change.View, members: change.Members, queues: make([][]*pb.Data, size), delivered: make([]int64, size)}
	for range size {
		v.remote = append(v.remote, make([]int64, size))
	}
	return v
}

func (v *view) place(id string) int {
	return slices.IndexFunc(v.members, func(life *pb.Life) bool { return life.Id == id })
}

func (v *view) rcvd() []int64 {
	counts := slices.Clone(v.delivered)
	for sender, queue := range v.queues {
		counts[sender] += int64(len(queue))
	}
	return counts
}

// take keeps a message if it is its sender's next.
func (v *view) take(m *pb.Data) {
	if sender := v.place(m.Sender); sender >= 0 && m.Seq == v.delivered[sender]+int64(len(v.queues[sender]))+1 {
		v.queues[sender] = append(v.queues[sender], m)
	}
}

func (c *Core) sendUnsent(out *machine.Outbox) {
	for v := c.view; len(c.unsent) > 0 && !v.flushing; c.unsent = c.unsent[1:] {
		v.sent++
		data := &pb.Data{Since: c.since, View: v.number, Sender: c.group.Self, Seq: v.sent, Message: c.unsent[0].message}
		v.calls = append(v.calls, c.unsent[0].call)
		out.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Sent{Sent: data.Message}})
		// Its own copy must be in the queue before a flush can be.
		v.take(data)
		c.multicast(data, out)
	}
}

func (c *Core) onData(m *pb.Data, out *machine.Outbox) {
	if v := c.view; !v.flushing {
		v.take(m)
		c.multicast(&pb.Rcvd{Since: c.since, View: v.number, Counts: v.rcvd()}, out)
	}
}

func (c *Core) onRcvd(from string, m *pb.Rcvd, out *machine.Outbox) {
	v := c.view
	if v.flushing || len(m.Counts) != len(v.members) {
		return
	}
	v.remote[v.place(from)] = m.Counts
	stable := slices.Clone(m.Counts)
	for _, counts := range v.remote {
		for sender, count := range counts {
			stable[sender] = min(stable[sender], count)
		}
	}
	c.deliverUpTo(stable, out)
}

func (c *Core) deliverUpTo(counts []int64, out *machine.Outbox) {
	v := c.view
	for sender, count := range counts {
		for ; v.delivered[sender] < count && len(v.queues[sender]) > 0; v.delivered[sender]++ {
			data := v.queues[sender][0]
			v.queues[sender] = v.queues[sender][1:]
			out.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Delivered{Delivered: data.Message}})
			out.Notef("%q from %s", data.Message.GetText(), data.Sender)
			if data.Sender == c.group.Self {
				out.Reply(v.calls[0], &vsyncpb.Receipt{})
				v.calls = v.calls[1:]
			}
		}
	}
}
