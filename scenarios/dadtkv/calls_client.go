package dadtkv

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/dadtkv/internal/serial"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/runner/console"
)

// manners is how a submission's own method is called, and how its managers answer.
type manners struct {
	bound       *calls.Bound
	firstNumber int
	// unset is the number that a key has before it is written, if it has one.
	unset string
}

// submitter plays the clients through a submission's own method.
type submitter struct {
	manners
	*console.Callers
	// played is what the clients do, and wall what the config says.
	played, wall *scenarios.Scenario
	// progress is the last slot in which a transaction ended.
	progress int
	// heard, if set, is told of every reply that is no abort.
	heard func(op *scenarios.Operation, reply calls.Reply)
}

func (c *submitter) Route(op *scenarios.Operation, up func(string) bool) (servers []string, once bool) {
	return runner.Nearest(c.played, c.played.Group(tm), op, up).Servers, true
}

func (c *submitter) Call(op *scenarios.Operation, addressOf func(string) string) (method string, request, reply proto.Message, err error) {
	t, arguments := transactionOf(op.Request), c.Arguments(op, addressOf)
	arguments.Lists = map[string][]string{readPart: t.reads, calls.Key: nil, valuePart: nil}
	for _, w := range t.writes {
		arguments.Lists[calls.Key] = append(arguments.Lists[calls.Key], w.Key)
		arguments.Lists[valuePart] = append(arguments.Lists[valuePart], strconv.FormatInt(w.Value, 10))
	}
	request, err = c.bound.Request(arguments)
	return c.bound.Path, request, c.bound.NewReply(), err
}

func aborts(reply calls.Reply) bool {
	return reply.Refuses() || slices.ContainsFunc(slices.Concat(reply.Items(calls.Key), reply.Items(valuePart)), func(item mapping.Item) bool {
		return strings.HasPrefix(strings.ToLower(item.Key+item.Text), abort) && (item.Key == "" || strings.EqualFold(item.Key, abort)) && len(item.Text) <= len("aborted")
	})
}

// Read has a transaction sent again if it aborted for no reason, since some managers answer so until their lease comes.
func (c *submitter) Read(op *scenarios.Operation, from string, slot int, message proto.Message) (*scenarios.Answer, string) {
	reply := calls.Reply{Bound: c.bound, Message: message}
	if aborts(reply) && c.isTrusted(from, slot) && haveMajorities(c.wall, slot) {
		c.Renew(op)
		return nil, "it aborted, and was asked again"
	}
	c.progress = slot
	if aborts(reply) {
		return &scenarios.Answer{Result: scenarios.Fields{outcomeField: abort}}, ""
	}
	if c.heard != nil {
		c.heard(op, reply)
	}
	return &scenarios.Answer{Result: committed(c.valuesIn(reply, transactionOf(op.Request).reads))}, ""
}

// textsIn gives what a reply has for each key, or nil if its values cannot be told apart.
func textsIn(reply calls.Reply, reads []string) map[string]string {
	texts, items, keys := map[string]string{}, reply.Items(valuePart), reply.Items(calls.Key)
	for i, item := range slices.Backward(items) {
		switch {
		case item.Key != "":
			texts[item.Key] = item.Text
		case len(keys) == len(items):
			texts[keys[i].Text] = item.Text
		case len(reads) == len(items):
			texts[reads[i]] = item.Text
		default:
			return nil
		}
	}
	return texts
}

// valuesIn leaves out the keys of which a reply tells nothing.
func (m manners) valuesIn(reply calls.Reply, reads []string) values {
	v, texts := values{}, textsIn(reply, reads)
	for i := 0; i < len(reads) && texts != nil; i++ {
		digits := calls.NumberIn(strings.TrimPrefix(strings.TrimLeft(texts[reads[i]], `<("`), reads[i]))
		_, err := strconv.ParseInt(texts[reads[i]], 10, 64)
		if err == nil {
			digits = texts[reads[i]]
		}
		value, err := strconv.ParseInt(digits, 10, 64)
		v[reads[i]] = serial.Cell{Key: reads[i]}
		if err == nil && digits != m.unset {
			v[reads[i]] = serial.Cell{Key: reads[i], Value: value, Set: true}
		}
	}
	return v
}

func (*submitter) Hear([]*scenarios.Operation, scenarios.Message) (*scenarios.Operation, *scenarios.Answer) {
	return nil, nil
}

// isTrusted holds until a server is first suspected wrongly, or suspects wrongly. From then on the statement lets it be shut out.
func (c *submitter) isTrusted(id string, until int) bool {
	for slot := 1; slot <= min(until, len(c.played.Schedule)); slot++ {
		if c.wall.Slandered(slot, id) || suspectsMajority(c.wall, slot, id, tm) || suspectsMajority(c.wall, slot, id, lm) {
			return false
		}
	}
	return true
}

// serves holds if a manager, and a majority of each tier, are alive and trusted up to a slot.
func (c *submitter) serves(id string, slot int) bool {
	for _, role := range roles {
		alive, _ := c.wall.Living(slot, role.Name)
		if len(slices.DeleteFunc(alive, func(other string) bool { return !c.isTrusted(other, slot) })) <= len(c.wall.Group(role.Name))/2 {
			return false
		}
	}
	return c.wall.Running(slot, id) && c.isTrusted(id, slot)
}

// Awaits is false, since a lease may always take until the next slot.
func (*submitter) Awaits(*scenarios.Operation, int) bool {
	return false
}

func (c *submitter) Owed(op *scenarios.Operation) bool {
	return c.serves(op.Server, c.played.HealingSlot())
}

// allowance is the number of steady slots in which some transaction must end. Each crashed manager may first be given
// its time to answer.
func allowance(s *scenarios.Scenario, slot int) int {
	alive, _ := s.Living(slot, tm)
	return slotsPerAnswer + silentSlots*(len(s.Group(tm))-len(alive))
}

func (c *submitter) Overdue(op *scenarios.Operation, slot int) string {
	needed := allowance(c.wall, slot)
	for earlier := slot; earlier > slot-needed; earlier-- {
		slanders := slices.ContainsFunc(c.wall.Servers, func(server scenarios.Server) bool { return c.wall.Slandered(earlier, server.ID) })
		if earlier <= max(op.Slot, c.progress) || !isSteady(c.wall, earlier) || slanders || c.played.Disturbed(earlier) || !c.serves(op.Server, slot) {
			return ""
		}
	}
	return fmt.Sprintf("%s did not commit %s, asked in %s, and no transaction ended in %d steady slots.", op.Server, op, c.played.SlotName(op.Slot), needed)
}

func (c *submitter) Audit() (reads []scenarios.Request) {
	for _, request := range closingReads(c.played) {
		for _, manager := range c.played.Group(tm) {
			if c.heard == nil && c.serves(manager, c.played.HealingSlot()) {
				reads = append(reads, request.To(manager))
			}
		}
	}
	return reads
}
