package member

import (
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/system/api/vsyncpb"
	"github.com/boneyard/boneyard/system/internal/machine"
	pb "github.com/boneyard/boneyard/system/vsync/internal/member/memberpb"
)

// flush is the coordinator's attempt to end a view with some survivors.
//
// An earlier coordinator may have sent its own view change to a few before it died. Each of those
// passes that on before it can answer a Flush, and one that has answered no longer hears the dead.
// So either the coordinator installs that change, or no survivor ever does.
type flush struct {
	attempt   int64
	survivors []*pb.Life
	answered  map[string]bool
	resent    bool
}

// coordinate is the job of the oldest living member.
func (c *Core) coordinate(out *machine.Outbox) {
	v, survivors := c.view, c.living()
	f := v.flush
	switch {
	case survivors[0].Id != c.group.Self || f == nil && len(survivors) == len(v.members) && c.joiners() == nil:
	case f == nil || len(f.survivors) != len(survivors):
		v.flush = &flush{attempt: int64(len(v.members) - len(survivors)), survivors: survivors, answered: map[string]bool{}}
		c.multicast(&pb.Flush{Since: c.since, View: v.number, Attempt: v.flush.attempt, Dead: &pb.Dead{UpTo: maps.Clone(c.deadUpTo)}}, out)
	case len(f.answered) < len(survivors):
	case !f.resent:
		f.resent, f.answered = true, map[string]bool{}
		c.multicast(&pb.Resend{Since: c.since, View: v.number, Attempt: f.attempt, Unstable: slices.Concat(v.queues...)}, out)
	default:
		c.install(&pb.ViewChange{View: v.number + 1, Members: append(survivors, c.joiners()...), Cut: v.rcvd(), OldMembers: survivors}, out)
		c.coordinate(out)
	}
}

func (c *Core) joiners() (lives []*pb.Life) {
	for _, id := range c.group.Members {
		if life := (&pb.Life{Id: id, Since: c.joining[id]}); !c.isDead(life) && !c.isLiving(id) {
			lives = append(lives, life)
		}
	}
	return lives
}

func (c *Core) onFlush(from string, m *pb.Flush, out *machine.Outbox) {
	c.view.flushing = true
	c.send(from, &pb.FlushOk{Since: c.since, View: m.View, Attempt: m.Attempt, Unstable: slices.Concat(c.view.queues...)}, out)
}

// onFlushOk gathers what anyone has not delivered. What one has delivered, all have received.
func (c *Core) onFlushOk(from string, m *pb.FlushOk) {
	if f := c.view.flush; f != nil && f.attempt == m.Attempt && !f.resent {
		f.answered[from] = true
		for _, data := range m.Unstable {
			c.view.take(data)
		}
	}
}

func (c *Core) onResend(from string, m *pb.Resend, out *machine.Outbox) {
	for _, data := range m.Unstable {
		c.view.take(data)
	}
	c.send(from, &pb.ResendOk{Since: c.since, View: m.View, Attempt: m.Attempt}, out)
}

func (c *Core) onResendOk(from string, m *pb.ResendOk) {
	if f := c.view.flush; f != nil && f.attempt == m.Attempt && f.resent {
		f.answered[from] = true
	}
}

func (c *Core) install(change *pb.ViewChange, out *machine.Outbox) {
	wasMember := c.view != nil
	if wasMember {
		c.deliverUpTo(change.Cut, out)
	}
	c.view = newView(change)
	out.Report(&vsyncpb.Event{Kind: &vsyncpb.Event_Installed{Installed: &vsyncpb.View{Number: change.View, Members: ids(change.Members)}}})
	out.Notef("view %d is %v", change.View, ids(change.Members))
	for _, life := range c.living() {
		if wasMember && life.Id != c.group.Self {
			out.Send(life.Id, change)
		}
	}
	early := c.early
	c.early = nil
	for _, e := range early {
		c.handle(e.from, e.message, out)
	}
}

// join waits until every old member has installed a view with this one in it, or has died. The
// word of one alone may die with it.
func (c *Core) join(out *machine.Outbox) {
	for _, id := range c.group.Members {
		change := c.welcomes[id]
		if change == nil {
			continue
		}
		living := slices.DeleteFunc(slices.Clone(change.OldMembers), c.isDead)
		if len(living) > 0 && !slices.ContainsFunc(living, func(life *pb.Life) bool { return !proto.Equal(c.welcomes[life.Id], change) }) {
			c.install(change, out)
			return
		}
	}
}
