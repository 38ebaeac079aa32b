package runner

import (
	"testing"
	"time"
)

func TestThePaceFollowsHabitsAndNotBackOffs(t *testing.T) {
	const ms = time.Millisecond
	for want, pauses := range map[time.Duration][]time.Duration{
		0: {0, 0, 0, 3000 * ms}, 200 * ms: {0, 100 * ms, 100 * ms}, 500 * ms: {900 * ms},
	} {
		if got := quietFor(pauses); got != want {
			t.Errorf("after %v the quiet time is %v, not %v", pauses, got, want)
		}
	}
}
