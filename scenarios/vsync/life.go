package vsync

import (
	"slices"
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// The kinds of event, and their fields.
const (
	installed = "view"
	sent      = "sent"
	delivered = "delivered"

	numberField = "number"
	// membersField has ids between spaces, in the order of the config.
	membersField = "members"
	messageField = "message"
)

// life is what one process reported.
type life struct {
	server string
	start  scenarios.Event
	// stays begins with one that has no view.
	stays []*stay
}

// stay is a life's time in one view.
type stay struct {
	view            scenarios.Event
	number          int
	sent, delivered []scenarios.Event
}

func (s *stay) members() []string {
	return strings.Fields(s.view.Fields[membersField])
}

func (l *life) present() *stay {
	return l.stays[len(l.stays)-1]
}

// group follows the lives of all members.
type group struct {
	all    []*life
	latest map[string]*life
}

func (g *group) Witness(e scenarios.Event) {
	if e.Kind == scenarios.Started {
		if g.latest == nil {
			g.latest = map[string]*life{}
		}
		g.latest[e.Server] = &life{server: e.Server, start: e, stays: []*stay{{}}}
		g.all = append(g.all, g.latest[e.Server])
	}
	switch l := g.latest[e.Server]; e.Kind {
	case installed:
		number, _ := strconv.Atoi(e.Fields[numberField])
		l.stays = append(l.stays, &stay{view: e, number: number})
	case sent:
		l.present().sent = append(l.present().sent, e)
	case delivered:
		l.present().delivered = append(l.present().delivered, e)
	}
}

// groupUpTo is the group as it was heard of by the end of a slot.
func groupUpTo(h *scenarios.History, slot int) *group {
	g := &group{}
	for _, e := range h.Events {
		if e.Slot <= slot {
			g.Witness(e)
		}
	}
	return g
}

// diedIn says whether a life ended in a view. Its coordinator may have died with it, and nobody
// else have heard of that view.
func (g *group) diedIn(s *scenarios.Scenario, h *scenarios.History, l *life, at *stay) bool {
	crashes := func(incident scenarios.Incident) bool {
		return incident.Kind == scenarios.Crash && incident.From[0] == l.server && incident.At > l.start.At
	}
	return at == l.present() && (g.latest[l.server] != l || !s.Running(len(h.SlotStarts), l.server) || slices.ContainsFunc(h.Incidents, crashes))
}

// hasDelivered looks at the latest first, since that is where a message that is asked about usually is.
func (l *life) hasDelivered(message string) bool {
	for _, at := range slices.Backward(l.stays) {
		for _, e := range slices.Backward(at.delivered) {
			if e.Fields[messageField] == message {
				return true
			}
		}
	}
	return false
}
