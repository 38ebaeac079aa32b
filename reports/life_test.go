package reports

import (
	"strings"
	"testing"
	"time"
)

func TestASilentBuildShowsSignsOfLife(t *testing.T) {
	var out strings.Builder
	began, ticks := time.Now(), make(chan time.Time)
	stop := NewTerminal(&out, 1).showLifeAt(began, ticks)
	for seconds := 5; seconds <= 45; seconds += 5 {
		ticks <- began.Add(time.Duration(seconds) * time.Second)
	}
	stop()
	if want := "Still at work after 20s: building\nStill at work after 40s: building\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}
