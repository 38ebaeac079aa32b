package explore

import (
	"hash/fnv"
	"math"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	// maxNames bounds what a server with ever new methods can make the guide keep.
	maxNames = 64
	// A name is rare or usual by the share of turns in which it is heard.
	rareShare, usualShare = 0.15, 0.4
	// maxPlace is the last that is picked, where one name stands for many steps.
	maxPlace = 6
)

// guide is what the proxy has seen of the students' own protocol in the runs so far.
type guide struct {
	assignment *assignment.Assignment
	allowed    map[scenarios.FaultKind]bool
	voices     map[voice]*vocabulary
	orders     map[order]bool
}

// voice is a kind of link. A leader says other things than the others do, and most of all when it has just taken over.
type voice struct {
	fromRole, toRole   string
	isLeader, isShaken bool
}

// vocabulary counts by turns. A turn is one link in one slot.
type vocabulary struct {
	turns int
	usage map[string]*usage
}

type usage struct {
	// openings counts the turns that have begun with it.
	turns, openings, messages int
}

// order is two messages that one server has got in a row.
type order struct {
	role, first, second string
	// isCrossing says that their senders differ.
	isCrossing bool
}

func newGuide(a *assignment.Assignment) *guide {
	return &guide{assignment: a, allowed: map[scenarios.FaultKind]bool{}, voices: map[voice]*vocabulary{}, orders: map[order]bool{}}
}

// allows says whether a kind of fault is within the assignment's model.
func (g *guide) allows(kind scenarios.FaultKind) bool {
	_, isKnown := g.allowed[kind]
	if isKnown {
		return g.allowed[kind]
	}
	a := g.assignment
	g.allowed[kind] = a.AllowsFault(kind) && (!isOwn(a) || kind == scenarios.Crash || slices.Contains(a.Contract.Faults, kind))
	return g.allowed[kind]
}

func (g *guide) learn(p *plan, s *scenarios.Scenario, passages []scenarios.Passage) {
	last := map[string]scenarios.Passage{}
	heard := map[scenarios.Passage]bool{}
	for _, m := range passages {
		role := s.Server(m.To).Role
		o := order{role, last[m.To].Name, m.Name, last[m.To].From != m.From}
		last[m.To] = m
		if o.first != "" && len(g.orders) < maxNames*maxNames {
			g.orders[o] = true
		}
		if m.Slot < 1 || m.Slot > len(p.slots) {
			continue
		}
		words := g.vocabularyOf(voice{s.Server(m.From).Role, role, m.From == p.slots[m.Slot-1].leader, p.slots[m.Slot-1].isShaken})
		turn := scenarios.Passage{Link: m.Link, Slot: m.Slot}
		words.note(m.Name, !heard[turn], !heard[m])
		heard[turn], heard[m] = true, true
	}
}

func (g *guide) vocabularyOf(v voice) *vocabulary {
	if g.voices[v] == nil {
		g.voices[v] = &vocabulary{usage: map[string]*usage{}}
	}
	return g.voices[v]
}

func (v *vocabulary) note(name string, isNewTurn, isNewInTurn bool) {
	if isNewTurn {
		v.turns++
	}
	if v.usage[name] == nil && len(v.usage) < maxNames {
		v.usage[name] = &usage{}
	}
	u := v.usage[name]
	if u == nil {
		return
	}
	u.messages++
	if isNewTurn {
		u.openings++
	}
	if isNewInTurn {
		u.turns++
	}
}

// pick chooses a step of the protocol. Each name draws its own lot from the seed, so a name that only one grading has
// happened to see changes few of its choices.
func (g *guide) pick(seed uint64, v voice) scenarios.Pick {
	pick, best, span := scenarios.Pick{}, math.Inf(1), maxPlace
	words := g.vocabularyOf(v)
	for name, u := range words.usage {
		hash := fnv.New64a()
		_, _ = hash.Write([]byte(name))
		lot := newDice(seed, hash.Sum64()).ExpFloat64() / g.weight(v, name)
		if lot < best {
			pick.Name, best, span = name, lot, min(maxPlace, u.messages/u.turns)
		}
	}
	pick.Place = 1 + int(newDice(seed, 0).Float64()*float64(span))
	return pick
}

// weight has only a few values, so that small changes of timing leave it as it is.
func (g *guide) weight(v voice, name string) float64 {
	words := g.vocabularyOf(v)
	u, calm := words.usage[name], v
	calm.isShaken = false
	switch {
	case words.share(name) < rareShare:
		return 1
	case words.share(name) < usualShare:
		return 3
	case 2*u.openings > u.turns && u.messages < 2*u.turns:
		// To hold a link from its first message on stops no work half done.
		return 5
	case g.vocabularyOf(calm).share(name) < rareShare:
		// It is a step of recovery.
		return 40
	}
	return 20
}

// share is that of the turns in which a name is heard.
func (v *vocabulary) share(name string) float64 {
	if v.usage[name] == nil {
		return 0
	}
	return float64(v.usage[name].turns) / float64(v.turns)
}

// names counts those of all links.
func (g *guide) names() int {
	names := map[string]bool{}
	for _, words := range g.voices {
		for name := range words.usage {
			names[name] = true
		}
	}
	return len(names)
}
