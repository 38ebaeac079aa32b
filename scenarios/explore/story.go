package explore

import "github.com/boneyard/boneyard/scenarios"

// A scene is a turn, and what befalls its leader.
type scene struct {
	turn
	play func(*relay)
}

// stories are the known ways in which a quorum protocol loses a decision. Each begins with work
// that only the first leader knows of, and has a later leader settle something with nobody told.
var stories = [][]scene{
	// The first leader comes back, and must prefer its successor's work to its own.
	{{duet[0], (*relay).alone}, {duet[1], (*relay).cutShort}, {duet[0], (*relay).busy}},
	// It comes back, takes its own work up again, and is lost once more.
	{{duet[0], (*relay).alone}, {duet[1], func(*relay) {}}, {duet[0], (*relay).cutShort}, {duet[1], (*relay).busy}},
	// It comes back, gets nowhere, and has raised its claim by the time that a third one asks.
	{{duet[0], (*relay).alone}, {duet[1], (*relay).cutShort}, {duet[0], (*relay).deaf}, {duet[0], (*relay).mute}, {turn{2, 1}, (*relay).busy}},
}

func (g *generator) story() {
	r, scenes := &relay{generator: g, lastID: g.highestID + len(g.clients)}, stories[g.random.IntN(len(stories))]
	for _, scene := range scenes {
		r.begin(scene.turn)
		scene.play(r)
		// All but the first request are drawn as for one slot, so that they conflict.
		g.slots, r.number = append(g.slots, r.current), 2
	}
}

func (r *relay) alone() {
	r.number = 1
	r.ask(1, 0)
	r.mute()
	r.number = 2
	r.askInPrivate(slotsPerRun)
}

// cutShort stops the leader a message or two after it has asked for what the others know.
func (r *relay) cutShort() {
	r.freeze(len(r.servers) - len(r.tier) + 1 + r.random.IntN(2))
	r.ask(1, 0)
}

func (r *relay) busy() {
	r.ask(2, 0)
}

func (r *relay) deaf() {
	r.add(&scenarios.Fault{Kind: scenarios.Hold, From: without(r.tier, r.leader), To: []string{r.leader}}, 0)
	r.ask(1, 0)
}

func (r *relay) mute() {
	r.add(&scenarios.Fault{Kind: scenarios.Hold, From: []string{r.leader}, To: without(r.tier, r.leader)}, 0)
}
