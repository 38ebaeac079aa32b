// Package member is the core of a virtually synchronous group, for processes that fail by stopping
// and are suspected only then. A process that starts after slot 1 joins as a new member.
package member

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/vsyncpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	pb "github.com/boneyard/boneyard/system/vsync/internal/member/memberpb"
)

// Core is a machine.Core that serves Messages with Receipts, and reports Events.
type Core struct {
	group machine.Group
	// since is the first slot of this life.
	since int32
	// view is nil until it has joined.
	view *view
	// deadUpTo and joining hold, by id, the start of the last life that is over, and of one that wants in.
	deadUpTo, joining map[string]int32
	// welcomes holds, while it joins, the view change that each old member has passed on.
	welcomes map[string]*pb.ViewChange
	// early holds messages of views to come.
	early []envelope
	// unsent waits for a view.
	unsent []request
	toSelf []proto.Message
}

type envelope struct {
	from    string
	message proto.Message
}

type request struct {
	call    machine.CallID
	message *vsyncpb.Message
}

// New returns a member before its first slot.
func New(group machine.Group) *Core {
	return &Core{group: group, deadUpTo: map[string]int32{}, joining: map[string]int32{}, welcomes: map[string]*pb.ViewChange{}}
}

// BeginSlot implements machine.Core.
func (c *Core) BeginSlot(slot int, suspected []string, out *machine.Outbox) {
	if c.since == 0 {
		c.start(int32(slot), out)
	}
	dead := &pb.Dead{UpTo: map[string]int32{}}
	for _, id := range suspected {
		dead.UpTo[id] = int32(slot)
	}
	if c.mourn(dead) {
		c.group.SendToPeers(dead, out)
	}
	c.advance(out)
}

func (c *Core) start(slot int32, out *machine.Outbox) {
	if c.since = slot; slot > 1 {
		c.group.SendToPeers(&pb.Join{Since: slot}, out)
		return
	}
	first := &pb.ViewChange{View: 1}
	for _, id := range c.group.Members {
		first.Members = append(first.Members, &pb.Life{Id: id, Since: 1})
	}
	c.install(first, out)
}

func (c *Core) isDead(life *pb.Life) bool {
	return life.Since <= c.deadUpTo[life.Id]
}

// mourn reports whether a death in the view is news. Before there is a view, any may be.
func (c *Core) mourn(dead *pb.Dead) (news bool) {
	for id, slot := range dead.GetUpTo() {
		if id != c.group.Self && slot > c.deadUpTo[id] {
			news = news || c.view == nil || c.isLiving(id) || c.joining[id] > c.deadUpTo[id]
			c.deadUpTo[id] = slot
		}
	}
	return news
}

func (c *Core) isLiving(id string) bool {
	place := c.view.place(id)
	return place >= 0 && !c.isDead(c.view.members[place])
}

// Serve implements machine.Core.
func (c *Core) Serve(call machine.CallID, asked proto.Message, out *machine.Outbox) {
	message, _ := asked.(*vsyncpb.Message)
	c.unsent = append(c.unsent, request{call, message})
	c.advance(out)
}

// Receive implements machine.Core.
func (c *Core) Receive(from string, message proto.Message, out *machine.Outbox) {
	c.handle(from, message, out)
	c.advance(out)
}

func (c *Core) handle(from string, message proto.Message, out *machine.Outbox) {
	switch m := message.(type) {
	case *pb.Join:
		c.mourn(&pb.Dead{UpTo: map[string]int32{from: m.Since - 1}})
		c.joining[from] = max(c.joining[from], m.Since)
		return
	case *pb.Dead:
		c.mourn(m)
		return
	case *pb.Flush:
		c.mourn(m.Dead)
	case *pb.ViewChange:
		if c.view == nil && slices.ContainsFunc(m.Members, func(l *pb.Life) bool { return l.Id == c.group.Self && l.Since == c.since }) && c.welcomes[from] == nil {
			c.welcomes[from] = m
			return
		}
	}
	switch number := viewOf(message); {
	case c.view == nil || number > c.view.number:
		c.early = append(c.early, envelope{from, message})
	case number == c.view.number && c.isLiving(from) && !c.isOfAnotherLife(from, message):
		// The dead are not heard, so nothing of theirs can slip in behind a flush.
		c.handleInView(from, message, out)
	}
}

// isOfAnotherLife matters since a coordinator may die in a view that nobody else installs, and be
// back in the one that gets the same number.
func (c *Core) isOfAnotherLife(from string, message proto.Message) bool {
	marked, is := message.(interface{ GetSince() int32 })
	return is && marked.GetSince() != c.view.members[c.view.place(from)].Since
}

// viewOf is the view in which a message is to be handled.
func viewOf(message proto.Message) int64 {
	if change, is := message.(*pb.ViewChange); is {
		return change.View - 1
	}
	if inView, is := message.(interface{ GetView() int64 }); is {
		return inView.GetView()
	}
	return 0
}

func (c *Core) handleInView(from string, message proto.Message, out *machine.Outbox) {
	switch m := message.(type) {
	case *pb.Data:
		c.onData(m, out)
	case *pb.Rcvd:
		c.onRcvd(from, m, out)
	case *pb.Flush:
		c.onFlush(from, m, out)
	case *pb.FlushOk:
		c.onFlushOk(from, m)
	case *pb.Resend:
		c.onResend(from, m, out)
	case *pb.ResendOk:
		c.onResendOk(from, m)
	case *pb.ViewChange:
		c.install(m, out)
	}
}

func (c *Core) advance(out *machine.Outbox) {
	for more := true; more; {
		if c.view == nil {
			c.join(out)
		}
		if c.view != nil {
			c.coordinate(out)
			c.sendUnsent(out)
		}
		if more = len(c.toSelf) > 0; more {
			message := c.toSelf[0]
			c.toSelf = c.toSelf[1:]
			c.handle(c.group.Self, message, out)
		}
	}
}

func (c *Core) send(to string, message proto.Message, out *machine.Outbox) {
	if to == c.group.Self {
		c.toSelf = append(c.toSelf, message)
	} else {
		out.Send(to, message)
	}
}

// multicast sends to the view's living members, this one too.
func (c *Core) multicast(message proto.Message, out *machine.Outbox) {
	for _, life := range c.living() {
		c.send(life.Id, message, out)
	}
}

func (c *Core) living() []*pb.Life {
	return slices.DeleteFunc(slices.Clone(c.view.members), c.isDead)
}

// Wake implements machine.Core. The channels are perfect, so nothing needs a time-out.
func (c *Core) Wake(machine.TimerID, *machine.Outbox) {}

// Status implements machine.Core.
func (c *Core) Status() string {
	if c.view == nil {
		return fmt.Sprintf("joining, welcomed by %d", len(c.welcomes))
	}
	return fmt.Sprintf("view %d %v, flushing %t, rcvd %v, delivered %v", c.view.number, ids(c.view.members), c.view.flushing, c.view.rcvd(), c.view.delivered)
}

func ids(lives []*pb.Life) (list []string) {
	for _, life := range lives {
		list = append(list, life.Id)
	}
	return list
}
