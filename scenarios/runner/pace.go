package runner

import (
	"slices"
	"time"
)

const (
	// rememberedPauses is how many waits the pace is taken from.
	rememberedPauses = 32
	// slowestQuiet bounds the quiet time that a submission can earn.
	slowestQuiet = 500 * time.Millisecond
)

// pace is how long the servers may be silent and still be at work. It counts only silences in which they slept and
// then paid a debt, so neither a busy machine nor a timer that does nothing makes it slower.
type pace struct {
	// pauses holds the longest such silence of each of the last waits.
	pauses []time.Duration
	// paid is set once a debt was paid since the last of them, and longest is the silence before it.
	paid    bool
	longest time.Duration
}

func (p *pace) learn() {
	if p.paid {
		p.pauses = append(p.pauses, p.longest)
		p.pauses = p.pauses[max(0, len(p.pauses)-rememberedPauses):]
	}
	p.paid = false
	p.longest = 0
}

// quietFor is how long a silence must be to say that the servers have done what they can. It leaves
// out the longest quarter of the pauses, which are back-offs rather than habits.
func quietFor(pauses []time.Duration) time.Duration {
	if len(pauses) == 0 {
		return 0
	}
	usual := slices.Sorted(slices.Values(pauses))[(len(pauses)-1)*3/4]
	return min(2*usual, slowestQuiet)
}

func (r *run) UsualPause() time.Duration {
	return quietFor(r.pace.pauses)
}
