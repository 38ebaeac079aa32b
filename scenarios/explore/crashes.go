package explore

import (
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// crashing makes the slots of an assignment whose servers crash. It leans towards a victim that is
// cut off while it works, wrongly suspected, or killed in the middle of a round.
type crashing struct {
	*generator
	crashed []string
	// outcast is cut off from its tier, and suspected, up to the slot outcastUntil.
	outcast      string
	outcastUntil int
	lastID       int
	// mayLoseMajority is set in a few runs, or in many where no majority is needed.
	mayLoseMajority bool
}

func (g *generator) crashes() {
	c := &crashing{generator: g, lastID: g.highestID, mayLoseMajority: g.chance(12) || g.assignment.Failures.TrueSuspicions && g.chance(50)}
	for number := 1; number <= slotsPerRun; number++ {
		g.slots = append(g.slots, c.slot(number))
	}
}

func (c *crashing) group(id string) []string {
	return c.setting.Group(c.setting.Server(id).Role)
}

// victim is a live server of the tier under attack, mostly the first, whose group can spare it.
func (c *crashing) victim() string {
	group := c.tier
	if c.chance(15) {
		group = c.group(c.servers[c.random.IntN(len(c.servers))].ID)
	}
	alive := without(group, c.crashed...)
	if len(alive) == 0 || len(alive)-1 <= len(group)/2 && !c.mayLoseMajority {
		return ""
	}
	if c.assignment.Failures.Survivor {
		if alive = without(alive, group[len(group)-1]); len(alive) == 0 {
			return ""
		}
	}
	return alive[c.random.IntN(len(alive))*c.random.IntN(2)]
}

func (c *crashing) slot(number int) slot {
	if c.assignment.Failures.Restarts {
		c.crashed = slices.DeleteFunc(c.crashed, func(string) bool { return c.chance(50) })
	}
	if victim := c.victim(); victim != "" && number > 1 && c.chance(15) {
		c.crashed = append(c.crashed, victim)
	}
	s := slot{cut: number > 1 && c.chance(5), state: scenarios.Slot{Crashed: slices.Clone(c.crashed)}}
	c.suspect(&s, number)
	moments, crashAt := 3+c.random.IntN(3), -1
	if number < slotsPerRun && c.chance(25) {
		crashAt = c.random.IntN(moments)
	}
	for moment := range moments {
		if victim := c.victim(); moment == crashAt && victim != "" {
			c.crashed = append(c.crashed, victim)
			s.events = append(s.events, c.lastWords(victim)...)
			s.events = append(s.events, event{fault: &scenarios.Fault{Kind: scenarios.Crash, From: []string{victim}, Count: c.random.IntN(3 * len(c.tier))}})
		}
		if f := c.fault(c.one(c.tier)); c.chance(c.faultiness / 2) {
			s.events = append(s.events, event{fault: f, lasts: c.lasts(f)})
		}
		// A client for each operation, since any may wait for long.
		var e event
		for range 1 + c.random.IntN(4)/3*(1+c.random.IntN(2)) {
			c.lastID++
			e.ops = append(e.ops, assignment.Pinned{Client: strconv.Itoa(c.lastID), Request: c.draw(number)})
		}
		s.events = append(s.events, e)
	}
	return s
}

// lastWords sometimes has what a victim sends before its crash arrive slots later.
func (c *crashing) lastWords(victim string) []event {
	if !c.chance(30) {
		return nil
	}
	late := &scenarios.Fault{Kind: scenarios.Linger, From: []string{victim}, To: c.some(without(c.group(victim), victim))}
	return []event{{fault: late, lasts: c.random.IntN(3)}}
}

func (c *crashing) lasts(f *scenarios.Fault) int {
	if f.Kind == scenarios.Hold || f.Kind == scenarios.Partition {
		return c.random.IntN(3)
	}
	return 0
}

func (c *crashing) suspect(s *slot, number int) {
	for _, id := range c.crashed {
		if others := without(c.group(id), id); c.chance(80) || len(others) == 0 {
			s.state.Suspected = append(s.state.Suspected, id)
		} else {
			s.state.Suspicions = append(s.state.Suspicions, scenarios.Suspicion{By: c.one(others), Of: id})
		}
	}
	if c.assignment.Failures.TrueSuspicions {
		return
	}
	if victim := c.victim(); number > c.outcastUntil && number > 1 && victim != "" && c.chance(35) {
		c.outcast, c.outcastUntil = victim, number+1+c.random.IntN(2)
		kind := []scenarios.FaultKind{scenarios.Partition, scenarios.Partition, scenarios.Hold, scenarios.Cut}[c.random.IntN(4)]
		others := without(c.group(victim), victim)
		if c.chance(35) {
			others = c.some(others)
		}
		s.events = append(s.events, event{fault: &scenarios.Fault{Kind: kind, From: []string{victim}, To: others}, lasts: c.outcastUntil - number})
	}
	if number <= c.outcastUntil {
		s.state.Suspected = append(s.state.Suspected, c.outcast)
	}
	if by, of := c.one(c.tier), c.one(c.tier); by != of && c.chance(20) {
		s.state.Suspicions = append(s.state.Suspicions, scenarios.Suspicion{By: by, Of: of})
	}
}
