package runner

import (
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios/runner/internal/links"
	"github.com/boneyard/boneyard/scenarios/runner/internal/process"
)

func TestTheStopwatchLeavesOutTimeOffTheProcessor(t *testing.T) {
	const second = time.Second
	for name, c := range map[string]struct {
		busy       bool
		cpu, spent time.Duration
	}{
		"asleep":       {false, 0, second},
		"spinning":     {true, second, second},
		"on two cores": {true, 2 * second, second},
		"crowded out":  {true, second / 10, second / 10},
		"stopped":      {true, 0, second / maxStretch},
	} {
		var watch stopwatch
		watch.lap(0, process.Load{CPU: time.Hour})
		watch.lap(second, process.Load{Busy: c.busy, CPU: time.Hour + c.cpu})
		if watch.spent != c.spent {
			t.Errorf("%s: a second counted as %v, not %v", name, watch.spent, c.spent)
		}
	}
}

func TestThePaceFollowsHabitsAndNotBackOffs(t *testing.T) {
	var s Submission
	learn := func(want time.Duration, pauses ...time.Duration) {
		t.Helper()
		for _, pause := range pauses {
			s.pace.learn(pause * time.Millisecond)
		}
		if got := s.pace.quiet(); got != want*time.Millisecond {
			t.Errorf("after %v the quiet time is %v, not %d ms", pauses, got, want)
		}
	}
	learn(0)
	learn(0, 0, 0, 0, 0, 0, 0, 3000)
	s.SlowDown()
	learn(60)
	learn(200, 100, 100, 100, 100)
	learn(500, 900, 900, 900, 900, 900)
}

func TestAMessageIsNewsOnceInASlot(t *testing.T) {
	var a activity
	beat, vote := fingerprintOf(links.Message{Payload: []byte("beat")}), fingerprintOf(links.Message{Payload: []byte("vote")})
	for _, f := range []fingerprint{beat, beat, vote, beat} {
		a.noteMessage(f)
	}
	a.restart()
	a.noteMessage(beat)
	if a.count != 4 {
		t.Errorf("%d things were news, not the two messages, the new slot and its first beat", a.count)
	}
}

func TestAHeartbeatWithACounterIsNewsOnlyForAWhile(t *testing.T) {
	var a activity
	for counter := range byte(200) {
		if counter == 100 {
			a.noteProgress()
		}
		a.noteMessage(fingerprintOf(links.Message{Payload: []byte{counter}}))
	}
	if a.count != 2*newsPerShape+1 {
		t.Errorf("%d things were news", a.count)
	}
}
