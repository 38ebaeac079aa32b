package explore

import (
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// A turn is one slot of a relay, with the places in the tier of its leader and of who is frozen.
type turn struct {
	leader, frozen int
}

var (
	// In a duet two servers lead in turn, each while the other is frozen.
	duet = []turn{{0, 1}, {1, 0}}
	// In a succession the lead ends up with the server that missed the beginning.
	succession = []turn{{0, 2}, {1, 0}, {2, 0}}
)

// relay hands the lead on in every slot. Many turns end with work that only the leader knows of,
// or that is settled with nobody told. Uniform chance almost never stacks two such turns, and
// recovery bugs need that.
type relay struct {
	*generator
	number   int
	leader   string
	current  slot
	lastID   int
	wasAlone bool
}

func (g *generator) relay(slots int) {
	r, turns := &relay{generator: g, lastID: g.highestID}, duet
	if g.chance(20) {
		turns = succession
	}
	for r.number = 1; r.number <= slots; r.number++ {
		r.begin(turns[(r.number-1)%len(turns)])
		if g.chance(25) {
			r.current.state.Suspected = without(g.tier, r.leader)
		}
		if len(turns) == len(duet) {
			r.wound()
		} else {
			r.ask(2, 0)
		}
		g.slots = append(g.slots, r.current)
	}
}

func (r *relay) begin(t turn) {
	r.leader = r.tier[t.leader]
	r.current = slot{state: scenarios.Slot{Frozen: []string{r.tier[t.frozen]}, Suspected: append(r.tier[:t.leader:t.leader], r.tier[t.frozen])}}
}

func (r *relay) wound() {
	roll, wasAlone := r.random.IntN(100), r.wasAlone
	switch r.wasAlone = false; {
	case !wasAlone && roll < 55:
		// Nothing more that the leader does gets out.
		r.wasAlone = true
		r.ask(1, 0)
		r.mute()
		r.ask(4+r.random.IntN(3), 70)
	case wasAlone && roll < 60 || roll >= 90:
		// One more round gets its majority, and its result is not announced.
		r.ask(1, 0)
		r.freeze(len(r.tier) - 2)
		r.ask(1+r.random.IntN(2), 50)
	case wasAlone && roll < 80:
		r.ask(r.random.IntN(2), 0)
	default:
		// With no operation before it, a freeze counts from the slot's start and hits the takeover.
		r.freeze(len(r.servers) - len(r.tier) + r.random.IntN(len(r.servers)+1))
		r.ask(1+r.random.IntN(2), 50)
	}
}

func (r *relay) add(fault *scenarios.Fault, lasts int) {
	r.current.events = append(r.current.events, event{fault: fault, lasts: lasts})
}

func (r *relay) freeze(messages int) {
	r.add(&scenarios.Fault{Kind: scenarios.Freeze, From: []string{r.leader}, Count: messages}, 0)
}

// ask gives each operation a client of its own, since it may wait for long. Some percent of them
// reach only the leader, for a few slots.
func (r *relay) ask(count, private int) {
	for range count {
		if r.chance(private) {
			r.askInPrivate(1 + r.random.IntN(3))
			continue
		}
		r.lastID++
		r.current.events = append(r.current.events, event{ops: []assignment.Pinned{{Client: strconv.Itoa(r.lastID), Request: r.draw(r.number)}}})
	}
}

func (r *relay) askInPrivate(slots int) {
	r.add(&scenarios.Fault{Kind: scenarios.Reach, From: []string{strconv.Itoa(r.lastID + 1)}, To: []string{r.leader}}, slots)
	r.ask(1, 0)
}
