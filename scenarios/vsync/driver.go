package vsync

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/vsyncpb"
)

// driver plays the members' applications.
type driver struct {
	scenario *scenarios.Scenario
	group
	// receipted holds the operations that were answered, until their members report the delivery.
	receipted []*scenarios.Operation
}

func newDriver(s *scenarios.Scenario) runner.Driver {
	return &driver{scenario: s}
}

func (d *driver) Config(servers []scenarios.Server) string {
	return config.ForProcess(d.scenario, roles, servers)
}

func (d *driver) Route(op *scenarios.Operation, up func(string) bool) runner.Route {
	return runner.Nearest(d.scenario, d.scenario.Group(node), op, up)
}

func messageOf(op *scenarios.Operation) *vsyncpb.Message {
	return &vsyncpb.Message{Client: op.Client, Number: int64(op.Number), Text: op.Args[textField]}
}

func nameOf(m *vsyncpb.Message) string {
	return fmt.Sprintf("%s (%s#%d)", textfile.Shorten(m.GetText(), 300), textfile.Shorten(m.GetClient(), 100), m.GetNumber())
}

func (*driver) Call(op *scenarios.Operation) (method string, request, reply proto.Message) {
	return vsyncpb.Member_Multicast_FullMethodName, messageOf(op), &vsyncpb.Receipt{}
}

func (*driver) Answer(scenarios.Request, proto.Message) scenarios.Answer { return scenarios.Answer{} }

func (*driver) Watch(ctx context.Context, conn grpc.ClientConnInterface) func() (proto.Message, error) {
	return runner.Receive(vsyncpb.NewMemberClient(conn).Watch(ctx, &vsyncpb.WatchRequest{}))
}

func (d *driver) Event(message proto.Message) scenarios.Event {
	event, _ := message.(*vsyncpb.Event)
	about := func(kind string, m *vsyncpb.Message) scenarios.Event {
		return scenarios.Event{Kind: kind, Fields: scenarios.Fields{messageField: nameOf(m), textField: textfile.Shorten(m.Text, 300)}, Text: kind + " " + nameOf(m)}
	}
	switch {
	case event.GetSent() != nil:
		return about(sent, event.GetSent())
	case event.GetDelivered() != nil:
		return about(delivered, event.GetDelivered())
	case event.GetInstalled() == nil:
		return scenarios.Event{Text: "nothing", Flaw: "it is not a sent message, a delivered message or an installed view"}
	}
	view := event.GetInstalled()
	members := slices.DeleteFunc(d.scenario.Group(node), func(id string) bool { return !slices.Contains(view.Members, id) })
	number := strconv.FormatInt(view.Number, 10)
	e := scenarios.Event{
		Kind: installed, Fields: scenarios.Fields{numberField: number, membersField: strings.Join(members, " ")},
		Text: "view " + number + " {" + strings.Join(members, ", ") + "}",
	}
	if len(members) != len(view.Members) || view.Number < 1 {
		e.Flaw = "its number is below 1, or it lists a member twice, or it lists a member that is not in the config"
	}
	return e
}

func (d *driver) Observe(op *scenarios.Operation, _ scenarios.Answer) {
	d.receipted = append(d.receipted, op)
}

// lacksReport waits for the events that a receipt has overtaken. Until then nothing else would seem to be owed.
func (d *driver) lacksReport(alive []string) string {
	d.receipted = slices.DeleteFunc(d.receipted, func(op *scenarios.Operation) bool {
		l := d.latest[op.Server]
		return !slices.Contains(alive, op.Server) || l.start.At > op.Call || l.hasDelivered(nameOf(messageOf(op)))
	})
	if len(d.receipted) == 0 {
		return ""
	}
	return fmt.Sprintf("%s had answered %s but not reported its delivery", d.receipted[0].Server, d.receipted[0])
}

func (*driver) Audit(int) []scenarios.Request { return nil }

// isCalm holds without faults, if every live member suspects every crashed one.
func isCalm(s *scenarios.Scenario, slot int) bool {
	return !s.Disturbed(slot) && s.Detected(slot)
}

func (d *driver) Due(slot int, pending []*scenarios.Operation, _ func(from, to string) bool) *runner.Debt {
	s := d.scenario
	if isCalm(s, slot) {
		alive, _ := s.Living(slot, node)
		if lack := cmp.Or(d.lacksView(alive), d.lacksDelivery(alive), d.lacksReport(alive)); lack != "" {
			return &runner.Debt{What: lack}
		}
		if len(pending) > 0 {
			return &runner.Debt{Operation: pending[0]}
		}
	}
	for i, e := range s.Expect {
		if e.Kind == View && e.Slots.Contains(slot) && d.lacksView(inOrder(s, e.Servers)) != "" {
			return &runner.Debt{Kind: runner.Expected, Expectation: &s.Expect[i], What: "a view"}
		}
	}
	return nil
}

func inOrder(s *scenarios.Scenario, ids []string) []string {
	return slices.DeleteFunc(s.Group(node), func(id string) bool { return !slices.Contains(ids, id) })
}

// lacksView says who of some members is not in one view of exactly those, or gives "".
func (g *group) lacksView(ids []string) string {
	newest := 0
	for _, id := range ids {
		if g.latest[id] == nil {
			return id + " had not started"
		}
		newest = max(newest, g.latest[id].present().number)
	}
	for _, id := range ids {
		switch at := g.latest[id].present(); {
		case at.number == 0:
			return id + " had no view"
		case at.number < newest || !slices.Equal(at.members(), ids):
			return fmt.Sprintf("%s was still in %s", id, at.view)
		}
	}
	return ""
}

func (g *group) lacksDelivery(ids []string) string {
	total := 0
	for _, id := range ids {
		total += len(g.latest[id].present().sent)
	}
	for _, id := range ids {
		if at := g.latest[id].present(); len(at.delivered) < total {
			return fmt.Sprintf("%s had delivered only %d of the %d messages of %s", id, len(at.delivered), total, at.view)
		}
	}
	return ""
}

func (d *driver) Overdue(slot int, debt runner.Debt) string {
	if op := debt.Operation; op != nil {
		debt.What = fmt.Sprintf("%s had not answered %s", op.Server, op)
	}
	alive, _ := d.scenario.Living(slot, node)
	return fmt.Sprintf("In %s %s, although %s were up and suspected all the other members.", d.scenario.SlotName(slot), debt.What, textfile.List(alive, "and"))
}
