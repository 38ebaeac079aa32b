package process

import (
	"math"
	"testing"
)

func TestAGaugeCountsTheCoresThatWereBusySinceItsLastLook(t *testing.T) {
	var g Gauge
	for _, look := range []struct {
		stat string
		want float64
	}{
		{"cpu  100 0 100 900 0 0 0 0\ncpu0 1\ncpu1 1\n", math.Inf(1)},
		{"cpu  200 0 150 940 10 0 0 0\ncpu0 1\ncpu1 1\n", 1.5},
		{"", math.Inf(1)},
	} {
		if got := g.busyCores(look.stat); got != look.want {
			t.Errorf("%q gave %v", look.stat, got)
		}
	}
}
