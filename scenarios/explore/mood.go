package explore

import (
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// mood holds for an episode of a few slots. A bug mostly needs one kind of trouble several times in a row, with nothing else
// in between. An even mix seldom gives that, so each episode leans far to one side. Its numbers are chances in percent.
type mood struct {
	weight int
	// handover moves the lead on, and duet gives it back to the last leader but one.
	handover, duet int
	// absence sends a server away, and crash is the chance that it is killed for that.
	absence, crash int
	// ambush holds the leader's messages from some step on, blackout those to one server, and static those of any one link.
	ambush, blackout, static int
	// reordering lets later calls overtake the message at which a link stalls.
	reordering int
	// private lets a request reach only the leader, and rivalry has other clients ask at the same time.
	private, rivalry int
	// A slot has up to so many moments at which clients ask, and further troubles.
	moments, troubles int
	// mix has a weight for each of the troubles.
	mix []int
}

var moods = []mood{
	// A relay: each leader is stopped at some step, and the next must do without it.
	{weight: 4, handover: 100, duet: 90, absence: 90, crash: 10, ambush: 95, reordering: 40, private: 95, rivalry: 80, moments: 1},
	// A duel: the leaders stay awake, and what they have sent comes late.
	{weight: 6, handover: 100, duet: 90, ambush: 95, static: 5, reordering: 40, private: 95, rivalry: 95, moments: 1},
	// A storm: several servers work at once, and any link may stall at any step.
	{weight: 2, handover: 80, duet: 60, crash: 20, ambush: 30, blackout: 30, static: 25, reordering: 50, private: 50, rivalry: 100, moments: 2},
	// A blackout: one server misses a step, and the leader goes.
	{weight: 1, handover: 100, duet: 20, absence: 85, crash: 50, blackout: 95, reordering: 40, private: 20, rivalry: 15, moments: 2},
	// A mix of all that can go wrong.
	{weight: 3, handover: 60, duet: 30, absence: 50, crash: 30, ambush: 30, blackout: 15, reordering: 20, private: 30, rivalry: 40, moments: 3, troubles: 3},
}

// blackoutMood is its place among the moods.
const blackoutMood = 3

func newMood(d dice, fails assignment.Failures) mood {
	var weights []int
	for _, m := range moods {
		weights = append(weights, m.weight)
	}
	if fails.TrueSuspicions {
		// Such protocols have no rival leaders. They break where the survivors of a crash know different things.
		weights[blackoutMood] *= 10
	}
	if fails.Survivor {
		// With no disk to get wrong, there is little else.
		weights[blackoutMood] *= 3
	}
	m := moods[d.weighted(weights...)]
	m.troubles = max(m.troubles, d.weighted(3, 1))
	for _, t := range troubles {
		m.mix = append(m.mix, t.weight*d.oneOf(1, 4, 16))
	}
	return m
}
