package explore

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// troubles are the choices that a slot can have among its operations, with their usual weights.
var troubles = []struct {
	weight int
	cause  func(*generator)
}{
	{5, func(g *generator) { g.holdOutgoing(g.target()) }},
	{4, func(g *generator) { g.holdIncoming(g.target()) }},
	{4, (*generator).holdBackOne},
	{4, func(g *generator) { g.afflictLink(scenarios.Yield, 0) }},
	{3, func(g *generator) { g.afflictLink(g.holdKind(), g.lasts()) }},
	{2, (*generator).killAtOnce},
	{1, func(g *generator) { g.afflictLink(scenarios.Overtake, g.lasts()) }},
	{1, func(g *generator) { g.afflictLink(scenarios.Lose, 0) }},
	{1, (*generator).afflictServer},
}

// target is mostly of the tier, and often its leader.
func (g *generator) target() string {
	switch g.weighted(4, 5, 1) {
	case 0:
		return g.leader
	case 1:
		return g.one(g.tier)
	}
	if isOwn(g.assignment) {
		return g.leader
	}
	return g.style.servers[g.IntN(len(g.style.servers))].ID
}

// partners mostly gives a server's peers, and else another group. It is nil if there is neither.
func (g *generator) partners(id string) []string {
	other := g.style.servers[g.IntN(len(g.style.servers))].ID
	if !slices.Contains(g.group(id), other) && (g.peers(id) == nil || g.chance(10)) {
		return g.group(other)
	}
	return g.peers(id)
}

// holdKind says whether what is held is lost if its sender is killed.
func (g *generator) holdKind() scenarios.FaultKind {
	if g.allows(scenarios.Linger) && g.crash > 0 && g.chance(50) {
		return scenarios.Linger
	}
	return scenarios.Hold
}

func (g *generator) pick(from, to string) scenarios.Pick {
	return g.guide.pick(g.Uint64(), voice{g.setting.Server(from).Role, g.setting.Server(to).Role, from == g.leader, g.isShaken})
}

// stallLinks does what the mood asks for in each slot.
func (g *generator) stallLinks() {
	roll := g.IntN(100)
	switch {
	case roll < g.ambush:
		g.holdOutgoing(g.leader)
	case roll < g.ambush+g.blackout:
		g.holdIncoming([]string{g.heir, g.one(g.tier)}[g.weighted(8, 1)])
	}
	if len(g.newcomers) > 0 && g.chance(g.blackout/2) {
		g.holdIncoming(g.one(g.newcomers))
	}
	for _, from := range g.tier {
		for _, to := range g.peers(from) {
			if g.chance(g.static * 2 / len(g.peers(from))) {
				g.hold(from, []string{to}, g.pick(from, to), g.lasts())
			}
		}
	}
}

func (g *generator) hold(from string, to []string, pick scenarios.Pick, lasts int) {
	kind := g.holdKind()
	if g.chance(g.reordering) {
		kind = scenarios.Defer
	}
	if !slices.Contains(g.crashed[:g.down], from) {
		g.add(scenarios.Fault{Kind: kind, From: []string{from}, To: to, Pick: pick}, lasts)
	}
}

// holdOutgoing stops a server's work at some step: for all of its partners, for some, or for each at another step.
func (g *generator) holdOutgoing(from string) {
	to, lasts := g.partners(from), g.lasts()
	if to == nil {
		return
	}
	if g.absence > 50 && g.chance(70) {
		// It is likely to be away in the next slot, and its messages are to arrive when it comes back.
		lasts = 0
	}
	odd := g.one(to)
	if slices.Contains(to, g.heir) && g.chance(70) {
		odd = g.heir
	}
	switch g.weighted(2+g.absence/5, 4, 1, 3) {
	case 1:
		to = []string{odd}
	case 2:
		to = without(to, odd)
	case 3:
		g.hold(from, []string{odd}, g.pick(from, odd), g.lasts())
		to = without(to, odd)
	}
	if len(to) > 0 {
		g.hold(from, to, g.pick(from, to[0]), lasts)
	}
}

// holdIncoming has a server miss one step, whoever tells it, or another step of each partner.
func (g *generator) holdIncoming(to string) {
	partners := g.partners(to)
	if partners == nil {
		return
	}
	teller := partners[0]
	if slices.Contains(partners, g.leader) {
		teller = g.leader
	}
	pick, lasts := g.pick(teller, to), max(g.lasts(), g.lasts(), g.lasts())
	isUneven := g.chance(15 + g.rivalry*2/3)
	for _, from := range partners {
		if isUneven {
			pick, lasts = g.pick(from, to), g.lasts()
		}
		g.hold(from, []string{to}, pick, lasts)
	}
}

func (g *generator) holdBackOne() {
	from := g.target()
	to := g.partners(from)
	if to != nil {
		g.add(scenarios.Fault{Kind: scenarios.Defer, From: []string{from}, To: g.some(to), Pick: g.pick(from, to[0])}, g.lasts())
	}
}

func (g *generator) afflictLink(kind scenarios.FaultKind, lasts int) {
	f := scenarios.Fault{Kind: kind, From: []string{g.target()}}
	partners := g.partners(f.From[0])
	if partners == nil {
		return
	}
	f.To = g.some(partners)
	if g.chance(40) {
		f.From, f.To = f.To, f.From
	}
	g.add(f, lasts)
}

func (g *generator) afflictServer() {
	kind := []scenarios.FaultKind{scenarios.Drop, scenarios.Late, scenarios.Slow}[g.IntN(3)]
	// The built-in servers are not told that they are slow, so a link that yields does the same in less time.
	if kind != scenarios.Slow || isOwn(g.assignment) {
		g.add(scenarios.Fault{Kind: kind, From: []string{g.target()}}, 0)
	}
}

// killAtOnce comes straight after a message or an answer, before a late write can reach the disk.
func (g *generator) killAtOnce() {
	victim := g.target()
	if g.number == g.style.slots || !g.mayCrash(victim) || !g.allows(scenarios.Crash) {
		return
	}
	f := scenarios.Fault{Kind: scenarios.Crash, From: []string{victim}, Trigger: scenarios.AfterMessage, Count: 1 + g.IntN(2)}
	switch g.weighted(2, 2, 1) {
	case 1:
		f.Count = 1 + g.IntN(2*len(g.tier))
	case 2:
		f.Trigger, f.Count = scenarios.AfterAnswer, 1
	}
	g.crashed = append(g.crashed, victim)
	g.add(f, 0)
}
