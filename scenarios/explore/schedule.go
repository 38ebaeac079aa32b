package explore

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// shiftRoles says who leads in the slot, who is away, and who is suspected.
func (g *generator) shiftRoles() {
	fails := g.fails
	before, doomed := g.crashed[:g.down], g.crashed[g.down:]
	// A server without a disk comes back as a new member, which would disturb a calm slot.
	mayReturn := fails.Restarts && (!g.isCalm() || !fails.Survivor)
	g.crashed = slices.DeleteFunc(slices.Clone(g.crashed), func(id string) bool {
		return mayReturn && g.chance(65) && !slices.Contains(doomed, id)
	})
	if g.isPowerCut() {
		g.crashed = without(g.crashed, g.one(g.tier))
	}
	previous := g.leader
	g.chooseLeader()
	// Where servers are told of crashes, one that comes back gives the leader as much work as one that goes.
	hasWork := fails.TrueSuspicions && g.number == g.firstOfEpisode && len(g.crashed) < len(before)
	if g.number > 1 && !g.isCalm() && !hasWork && g.chance(g.absence) {
		g.sendAway(previous)
	}
	g.chooseHeir()
	if g.number > g.firstOfEpisode && !g.isCalm() && g.chance(g.crash/8) {
		g.cutPower()
	}
	g.newcomers = without(before, g.crashed...)
	g.isShaken = previous != "" && g.leader != previous || !slices.Equal(before, g.crashed)
	g.current.state.Crashed = slices.Clone(g.crashed)
	g.down = len(g.crashed)
	g.suspect()
	g.troubleOtherGroups()
	g.current.cut = g.number > 1 && g.allows(scenarios.Drop) && g.chance(2*g.troubles)
	g.current.leader, g.current.isShaken = g.leader, g.isShaken
}

func (g *generator) chooseLeader() {
	fails := g.fails
	alive := without(g.tier, g.crashed...)
	if slices.Contains(alive, g.leader) && (g.isCalm() && fails.TrueSuspicions || !g.chance(g.handover)) {
		return
	}
	if !slices.Contains(alive, g.heir) {
		g.heir = alive[0]
	}
	g.leader, g.formerLeader = g.heir, g.leader
}

func (g *generator) chooseHeir() {
	if g.fails.TrueSuspicions {
		g.followSuccession()
		return
	}
	others := without(without(g.tier, g.crashed...), g.leader)
	switch {
	case len(others) == 0:
		g.heir = g.leader
	case slices.Contains(others, g.formerLeader) && g.chance(g.duet):
		g.heir = g.formerLeader
	default:
		g.heir = g.one(others)
	}
}

// followSuccession is for servers of which the first that runs is the leader. One that has no disk comes back as the last.
func (g *generator) followSuccession() {
	alive := without(g.tier, g.crashed...)
	if g.fails.Survivor {
		g.seniors = without(g.seniors, g.crashed...)
		alive = slices.Concat(g.seniors, without(alive, g.seniors...))
		g.seniors = alive
	}
	g.leader, g.heir = alive[0], alive[min(1, len(alive)-1)]
}

// sendAway freezes, kills or cuts off a server, mostly the last leader. A large tier may lose a second one.
func (g *generator) sendAway(previous string) {
	spare := without(without(g.tier, g.crashed...), g.leader)
	if g.fails.TrueSuspicions && g.chance(90) {
		spare = slices.DeleteFunc(spare, func(id string) bool { return !g.mayCrash(id) })
	}
	for count := max(1, (len(g.tier)-1)/2-len(g.crashed)); count > 0 && len(spare) > 0; count-- {
		victim := g.one(spare)
		// Where servers are told of crashes, an episode begins with any, which gives the leader work. Then the leader goes.
		if slices.Contains(spare, previous) && g.chance(90) && (!g.fails.TrueSuspicions || g.number > g.firstOfEpisode) {
			victim = previous
		}
		spare = without(spare, victim)
		g.removeOne(victim)
		if g.fails.TrueSuspicions && g.chance(85) {
			return
		}
	}
}

func (g *generator) removeOne(victim string) {
	fails, state := g.fails, &g.current.state
	isOnlyAnnounced := isOwn(g.assignment) && g.assignment.Contract.AnnouncesFreezes
	switch {
	case g.mayCrash(victim) && g.chance(g.crash):
		g.crashed = append(g.crashed, victim)
		return
	case fails.Freezes && isOnlyAnnounced == g.style.unenforced && !g.chance(15), g.style.unenforced:
		state.Frozen = append(state.Frozen, victim)
	case g.peers(victim) != nil:
		kind := []scenarios.FaultKind{scenarios.Partition, scenarios.Cut}[g.weighted(6, 1)]
		g.add(scenarios.Fault{Kind: kind, From: []string{victim}, To: g.peers(victim)}, g.lasts()*g.weighted(2, 1))
	}
	if g.hearsOfSuspicions() && !fails.TrueSuspicions && g.chance(70) {
		state.Suspected = append(state.Suspected, victim)
	}
}

// cutPower kills all servers that have a disk, or all but the leader.
func (g *generator) cutPower() {
	if !g.fails.Restarts || g.fails.Survivor || isOwn(g.assignment) {
		return
	}
	g.crashed = slices.Clone(g.tier)
	if g.chance(50) {
		g.crashed = without(g.crashed, g.leader)
	}
}

func (g *generator) isPowerCut() bool {
	return g.tier != nil && len(without(g.tier, g.crashed...)) == 0
}

// mayCrash keeps one server alive in any case, and mostly a majority.
func (g *generator) mayCrash(id string) bool {
	fails, group := g.fails, g.group(id)
	left := len(without(group, g.crashed...)) - 1
	switch {
	case !fails.Crashes, g.style.unenforced, slices.Contains(g.crashed, id), len(without(g.tier, g.crashed...)) < 2:
		return false
	case fails.Survivor && id == group[len(group)-1]:
		return false
	}
	return left > len(group)/2 || g.mayLoseMajority && left > 0
}

func (g *generator) hearsOfSuspicions() bool {
	return !isOwn(g.assignment) || g.assignment.Contract.Steered
}

func (g *generator) suspect() {
	state := &g.current.state
	if !g.hearsOfSuspicions() {
		return
	}
	for _, id := range g.crashed {
		switch {
		case g.peers(id) == nil || g.isCalm() || !g.chance(12+4*g.troubles):
			state.Suspected = append(state.Suspected, id)
		case g.chance(35):
			// Mostly a crash that is noticed late is noticed by nobody at first.
			state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: g.one(g.peers(id)), Of: id})
		}
	}
	group := g.group(g.leader)
	if g.steers {
		before := group[:slices.Index(group, g.leader)]
		state.Suspected = append(without(state.Suspected, before...), before...)
	}
	if !g.fails.TrueSuspicions && len(group) > 1 && g.chance(4*g.troubles) {
		by := g.one(group)
		state.Suspicions = append(state.Suspicions, scenarios.Suspicion{By: by, Of: g.one(g.peers(by))})
	}
}

// troubleOtherGroups now and then moves the lead of a group that is not under attack.
func (g *generator) troubleOtherGroups() {
	state := &g.current.state
	for _, role := range g.assignment.RoleNames() {
		group := g.setting.Group(role)
		if isOwn(g.assignment) || group == nil || slices.Contains(g.tier, group[0]) || slices.Contains(g.crashed, group[0]) || !g.chance(12) {
			continue
		}
		state.Suspected = append(state.Suspected, group[0])
		if g.fails.Freezes && g.chance(70) {
			state.Frozen = append(state.Frozen, group[0])
		}
	}
}
