package explore

import (
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	// Clients count on from firstClient. The first few are regulars, and each of the others asks once.
	firstClient, regulars = 200, 2
	// burstLength passes 64, where batches and bit sets end.
	burstLength = 70
)

// generator makes the plan of one run. It leans towards what breaks replication: trouble for whoever leads,
// in the middle of its work, and then a new leader that must do without it.
type generator struct {
	*plan
	style
	mood
	dice
	guide   *guide
	setting *scenarios.Scenario
	draw    func(slot int) scenarios.Request

	// current is the slot that is being made, and number is its own.
	current                       slot
	number                        int
	firstOfEpisode, lastOfEpisode int
	// leader is the server on which a slot turns. Where none is elected, the clients mostly ask that one.
	// The heir is the one that is to lead next.
	leader, formerLeader, heir string
	// crashed begins with the servers that are down from the slot's start, which down counts. The others crash within it.
	crashed        []string
	down, visitors int
	// seniors lists the servers that run, by the time of their start, and newcomers those that have just come back.
	seniors, newcomers []string
	// isShaken says that the leader is new, or that a server has just crashed or come back.
	isShaken bool
	// asked has the requests of the episode.
	asked []scenarios.Step
}

func generate(a *assignment.Assignment, d dice, guide *guide, tiers scenarios.Tiers) *plan {
	g := &generator{style: newStyle(a, d, tiers), guide: guide}
	g.plan = &plan{assignment: a, servers: g.style.servers, unenforced: g.style.unenforced}
	g.setting = &scenarios.Scenario{Servers: g.style.servers, Schedule: make(scenarios.Schedule, g.style.slots)}
	g.draw = a.Workload(g.setting, newDice(d.Uint64(), 0).Rand)
	for _, e := range g.universal(g.setting) {
		g.expects = append(g.expects, e.Kind)
	}
	for g.number = 1; g.number <= g.style.slots; g.number++ {
		// Each slot has dice of its own, so that a choice which differs in one changes no other.
		g.dice = newDice(d.Uint64(), 0)
		g.current = slot{}
		if g.number > g.lastOfEpisode {
			g.beginEpisode()
		}
		if g.tier != nil {
			g.shiftRoles()
		}
		g.fillSlot()
		g.plan.slots = append(g.plan.slots, g.current)
	}
	return g.plan
}

func (g *generator) beginEpisode() {
	g.mood = newMood(g.dice, g.fails)
	g.firstOfEpisode = g.number
	g.asked = nil
	g.lastOfEpisode = g.number + g.oneOf(3, 4, 5, 8)
	switch {
	case g.fails.TrueSuspicions:
		// Nothing but a crash takes the lead from a server.
		g.absence, g.crash = max(g.absence, 85), 100
		g.lastOfEpisode = g.number + g.oneOf(2, 2, 2, 3)
		if g.number == 1 && g.chance(85) {
			// No server can crash before the first slot, and recovery is what the episode is to disturb.
			g.lastOfEpisode = 1
		}
	case isOwn(g.assignment):
		// Its slots are few, and a new leader may take many requests to show.
		g.moments += 5
		g.absence = max(g.absence, 70)
	}
}

// isCalm holds for an episode's last slot, in which what was held arrives, and its results show.
func (g *generator) isCalm() bool {
	return g.number == g.lastOfEpisode
}

// lasts is for how many further slots something is held, and so across how many changes of leader. Nothing outlasts its episode.
func (g *generator) lasts() int {
	// What is held only to the end of its slot meets no new leader, unless its sender is then away.
	return min(g.weighted(1+g.absence/25, 4, 2, 1), max(0, g.lastOfEpisode-1-g.number))
}

func (g *generator) add(f scenarios.Fault, lasts int) {
	if g.allows(f.Kind) {
		g.current.events = append(g.current.events, event{fault: &f, lasts: lasts})
	}
}

func (g *generator) allows(kind scenarios.FaultKind) bool {
	return !g.style.unenforced && g.guide.allows(kind)
}

// fillSlot spreads the slot's troubles among its operations.
func (g *generator) fillSlot() {
	if g.isCalm() {
		g.lookBack()
		return
	}
	if g.isPowerCut() {
		return
	}
	moments := 1 + g.IntN(g.moments)
	isTroubled := g.leader != ""
	troublesAt := make([]int, moments)
	for range g.IntN(g.troubles + 1) {
		troublesAt[g.IntN(moments)]++
	}
	stallAt := g.IntN(moments) * g.IntN(2)
	for moment := range moments {
		if isTroubled && moment == stallAt {
			g.stallLinks()
		}
		for i := 0; isTroubled && i < troublesAt[moment]; i++ {
			troubles[g.weighted(g.mix...)].cause(g)
		}
		clients := 1
		if g.chance(g.rivalry) {
			clients = g.oneOf(2, 2, 3, 4)
		}
		g.ask(slices.Repeat([]int{g.number}, clients))
	}
	if g.IntN(400) == 0 {
		g.burst()
	}
}

// lookBack asks about the episode, since a server that has gone wrong shows that only in an answer. Reads are best, because they
// overwrite nothing. Without those, it asks again about each slot.
func (g *generator) lookBack() {
	reads := g.readsAtEachServer()
	if reads != nil {
		g.current.events = append(g.current.events, event{ops: reads})
		return
	}
	topics := []int{g.firstOfEpisode}
	for topic := g.firstOfEpisode + 1; topic < g.number; topic++ {
		topics = append(topics, topic)
	}
	g.ask(topics)
}

// readsAtEachServer gives the closing reads that the episode would have as a scenario of its own, if each goes to one server.
func (g *generator) readsAtEachServer() (reads []assignment.Pinned) {
	episode := *g.setting
	episode.Clients = []scenarios.Client{{Steps: g.asked}}
	for _, read := range g.assignment.NewDriver(&episode).Audit(0) {
		if read.At != "" && !slices.Contains(g.crashed, read.At) {
			reads = append(reads, assignment.Pinned{Client: g.client(regulars), Request: read})
		}
	}
	return reads
}

// ask has some clients ask at once. A topic is the slot for which a request is drawn.
func (g *generator) ask(topics []int) {
	var e event
	for i, topic := range topics {
		op := assignment.Pinned{Client: g.client(i), Request: g.request(topic, i == 0 && !g.isCalm())}
		if op.Request.At == "" && g.leader != "" && !g.isCalm() && g.chance(g.private) {
			g.add(scenarios.Fault{Kind: scenarios.Reach, From: []string{op.Client}, To: g.audience()}, max(g.lasts(), g.lasts(), g.lasts()))
		}
		if g.chance(3) {
			g.add(scenarios.Fault{Kind: []scenarios.FaultKind{scenarios.Double, scenarios.Repeat}[g.IntN(2)], From: []string{op.Client}}, 0)
		}
		e.ops = append(e.ops, op)
		g.asked = append(g.asked, scenarios.Step{Request: op.Request})
	}
	g.current.events = append(g.current.events, e)
}

// audience is the leader alone, or all of its group but one.
func (g *generator) audience() []string {
	peers := g.peers(g.leader)
	if peers == nil || g.chance(85) {
		return []string{g.leader}
	}
	return without(g.group(g.leader), g.one(peers))
}

// client is mostly a new one, since one that waits for an answer asks for nothing else.
func (g *generator) client(place int) string {
	if place < regulars && g.chance(10*g.moments) {
		return strconv.Itoa(firstClient + place)
	}
	g.visitors++
	return strconv.Itoa(firstClient + regulars + g.visitors)
}

// request is drawn again a few times if it would go to a server that is down, or if it is to go to the leader.
func (g *generator) request(topic int, prefersLeader bool) (request scenarios.Request) {
	prefersLeader = prefersLeader && g.chance(85)
	for range 8 {
		request = g.draw(topic)
		if request.At == "" || request.At == g.leader || !prefersLeader && !slices.Contains(g.crashed, request.At) {
			break
		}
	}
	return request
}

func (g *generator) burst() {
	var e event
	for range burstLength {
		e.ops = append(e.ops, assignment.Pinned{Client: strconv.Itoa(firstClient + regulars), Request: g.request(g.number, false)})
	}
	g.current.events = slices.Insert(g.current.events, 0, e)
}

func (g *generator) group(id string) []string {
	return g.setting.Group(g.setting.Server(id).Role)
}

// peers is nil for a server that is alone in its group.
func (g *generator) peers(id string) []string {
	if len(g.group(id)) == 1 {
		return nil
	}
	return without(g.group(id), id)
}
