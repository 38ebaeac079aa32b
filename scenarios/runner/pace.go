package runner

import (
	"slices"
	"sync"
	"time"
)

const (
	// rememberedPauses is how many waits the pace is taken from.
	rememberedPauses = 32
	// firstCaution and slowestQuiet bound the quiet time that a submission can earn.
	firstCaution = 60 * time.Millisecond
	slowestQuiet = 500 * time.Millisecond
)

// pace is what a submission's runs have shown of how long it may be silent and still be at work.
// It counts only silences in which the servers slept and then paid a debt, so neither a busy
// machine nor a timer that does nothing makes it slower.
type pace struct {
	mu sync.Mutex
	// pauses holds the longest such silence of each of the last waits.
	pauses []time.Duration
	// caution is a quiet time that second runs have shown to be needed.
	caution time.Duration
}

func (p *pace) learn(pause time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pauses = append(p.pauses, pause)
	p.pauses = p.pauses[max(0, len(p.pauses)-rememberedPauses):]
}

// SlowDown gives later runs more time to settle. It is for a submission that a run has failed only by haste.
func (s *Submission) SlowDown() {
	p := &s.pace
	p.mu.Lock()
	defer p.mu.Unlock()
	p.caution = min(max(2*p.caution, firstCaution), slowestQuiet)
}

// quiet is how long a silence must be to say that the servers have done what they can. It leaves
// out the longest quarter of the pauses, which are back-offs rather than habits.
func (p *pace) quiet() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.pauses) == 0 {
		return p.caution
	}
	usual := slices.Sorted(slices.Values(p.pauses))[(len(p.pauses)-1)*3/4]
	return min(max(2*usual, p.caution), slowestQuiet)
}
