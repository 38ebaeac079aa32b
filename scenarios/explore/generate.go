package explore

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

const (
	slotsPerRun = 6
	// clientsPerRun is high because a client that waits for an answer asks for nothing else.
	clientsPerRun = 6
	// storyShare is the percentage of runs that begin with a story, and relayShare that of the others
	// that are relays.
	storyShare = 40
	relayShare = 60
)

// generator leans towards what breaks replication: trouble for whoever leads, in the middle of
// its work, and then a new leader that must do without it.
type generator struct {
	*plan
	random  *rand.Rand
	setting *scenarios.Scenario
	// tier is the group under attack. The others suffer less, so that it gets to work.
	tier    []string
	clients []string
	// speaking holds the clients that have asked for something.
	speaking []string
	draw     func(slot int) scenarios.Request
	// faultiness is the chance of a fault before each moment, in percent.
	faultiness int
	// highestID is that of the servers. Clients get higher ones.
	highestID int
}

func generate(a *assignment.Assignment, seed uint64) *plan {
	g := &generator{plan: &plan{assignment: a}, random: rand.New(rand.NewPCG(seed, 3))}
	if a.Contract != nil && a.Contract.Faults != nil {
		g.outages()
		return g.plan
	}
	// Stories and relays are for leaders that only freeze.
	onlyFreezes := a.Failures.Freezes && !a.Failures.Crashes
	isStory := onlyFreezes && g.chance(storyShare)
	g.populate(isStory)
	g.unenforced = !isStory && onlyFreezes && g.chance(15)
	if !g.unenforced {
		g.faultiness = []int{0, 20, 35, 50}[g.random.IntN(4)]
	}
	for _, e := range g.universal(g.setting) {
		g.expects = append(g.expects, e.Kind)
	}
	switch {
	case a.Failures.Crashes:
		g.crashes()
	case isStory:
		g.story()
	case !g.unenforced && g.chance(relayShare):
		g.relay(slotsPerRun)
	}
	for number := len(g.slots) + 1; number <= slotsPerRun; number++ {
		g.slots = append(g.slots, g.slot(number))
	}
	if !isStory {
		g.vary()
	}
	return g.plan
}

func (g *generator) populate(isStory bool) {
	a := g.assignment
	roles := a.Roles
	if a.Checkpoint != nil && (g.chance(25) || isStory && g.chance(35)) {
		roles = roles[:1]
	}
	attacked, numbered := len(roles)-1, map[string]int{}
	if a.Failures.Crashes && g.chance(70) {
		attacked = 0
	}
	for i, role := range roles {
		size := 3
		if i == attacked && !isStory && g.chance(largeTierShare) {
			size = 4 + g.random.IntN(2)
		}
		for range size {
			numbered[role.Prefix]++
			g.servers = append(g.servers, scenarios.Server{ID: role.Prefix + strconv.Itoa(numbered[role.Prefix]), Role: role.Name})
		}
	}
	g.highestID = len(g.servers)
	for i, number := range g.numbers(len(g.servers)) {
		g.servers[i].ID = strings.TrimRight(g.servers[i].ID, "0123456789") + strconv.Itoa(number)
		g.highestID = max(g.highestID, number)
	}
	for i := range clientsPerRun {
		g.clients = append(g.clients, strconv.Itoa(g.highestID+1+i))
	}
	g.setting = &scenarios.Scenario{Servers: g.servers, Schedule: make(scenarios.Schedule, slotsPerRun)}
	g.tier, g.draw = g.setting.Group(roles[attacked].Name), a.Workload(g.setting, g.random)
}

func (g *generator) chance(percent int) bool {
	return g.random.IntN(100) < percent
}

func (g *generator) one(ids []string) string {
	return ids[g.random.IntN(len(ids))]
}

func without(ids []string, unwanted ...string) []string {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return slices.Contains(unwanted, id) })
}

// some returns at least one.
func (g *generator) some(ids []string) []string {
	kept := g.one(ids)
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return id != kept && g.chance(50) })
}

func (g *generator) slot(number int) slot {
	s := slot{cut: number > 1 && g.chance(8)}
	leader := g.tier[0]
	for _, role := range g.assignment.Roles {
		group := g.setting.Group(role.Name)
		if group != nil && group[0] == g.tier[0] {
			leader = g.trouble(group, &s.state)
		} else if group != nil && g.chance(30) {
			g.trouble(group, &s.state)
		}
	}
	for range 4 + g.random.IntN(4) {
		if g.chance(g.faultiness) {
			s.events = append(s.events, event{fault: g.fault(leader)})
		}
		clients := []string{g.one(g.clients)}
		if g.chance(30) {
			clients = g.some(g.clients)
		}
		var e event
		for _, client := range clients {
			e.ops = append(e.ops, assignment.Pinned{Client: client, Request: g.draw(number)})
		}
		s.events, g.speaking = append(s.events, e), append(g.speaking, clients...)
	}
	return s
}

// trouble picks a group's leader, by having all those before it suspected, and freezes some others.
func (g *generator) trouble(group []string, state *scenarios.Slot) (leader string) {
	place := g.random.IntN(len(group)) * g.random.IntN(3) % len(group)
	leader = group[place]
	state.Suspected = append(state.Suspected, group[:place]...)
	for i, id := range group {
		if i < place && g.chance(85-25*(place-1)) || i > place && g.chance(20) || i == place && g.chance(5) {
			state.Frozen = append(state.Frozen, id)
		}
	}
	if by := g.one(group); by != leader && g.chance(10) {
		state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: by, Of: leader})
	}
	return leader
}

func (g *generator) fault(leader string) *scenarios.Fault {
	if g.chance(20) {
		leader = g.servers[g.random.IntN(len(g.servers))].ID
	}
	group := g.setting.Group(g.setting.Server(leader).Role)
	f := &scenarios.Fault{From: []string{leader}, To: g.some(without(group, leader))}
	switch roll := g.random.IntN(100); {
	case roll < 35:
		f.Kind, f.To, f.Count = scenarios.Freeze, nil, g.random.IntN(2*len(group))
	case roll < 55:
		f.Kind = scenarios.Hold
	case roll < 65:
		f.Kind, f.From, f.To = scenarios.Hold, f.To, f.From
	case roll < 72:
		f.Kind = scenarios.Partition
	case roll < 77:
		f.Kind = scenarios.Cut
	case roll < 80:
		f.Kind, f.Delay = scenarios.Delay, time.Duration(1+g.random.IntN(8))*time.Millisecond
	case roll < 83 || g.speaking == nil:
		f.Kind, f.To = scenarios.Drop, nil
	case roll < 90:
		f.Kind, f.From, f.To = scenarios.Reach, []string{g.one(g.speaking)}, g.some(g.tier)
	default:
		f.Kind, f.From, f.To = []scenarios.FaultKind{scenarios.Double, scenarios.Repeat}[roll%2], []string{g.one(g.speaking)}, nil
	}
	return f
}
