package process

import (
	"io"
	"os"
	"testing"
	"time"
)

func TestLoadSeesWhatDescendantsDo(t *testing.T) {
	defer DismissKeepers()
	for script, holds := range map[string]func(Load) bool{
		"(while :; do :; done) & wait": func(l Load) bool { return l.Busy && l.CPU > 0 },
		"sh -c 'kill -STOP $$'; cat":   func(l Load) bool { return l.Busy },
		"cat":                          func(l Load) bool { return !l.Busy },
	} {
		p, err := Start(Spec{Command: []string{"sh", "-c", script}, Env: os.Environ(), Output: io.Discard})
		if err != nil {
			t.Fatal(err)
		}
		// A start is busy too, so the state must last.
		deadline := time.Now().Add(time.Minute)
		for streak := 0; streak < 50; time.Sleep(2 * time.Millisecond) {
			streak++
			if !holds(p.Load()) {
				streak = 0
			}
			if time.Now().After(deadline) {
				t.Fatalf("%s: the load is %+v", script, p.Load())
			}
		}
		p.Stop()
		if p.Load() != (Load{}) {
			t.Errorf("%s: it has a load after its end", script)
		}
	}
}
