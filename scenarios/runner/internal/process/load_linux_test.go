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

func TestOnlyAThreadThatSpinsIsDemoted(t *testing.T) {
	start := func(script string) *Process {
		p, err := Start(Spec{Command: []string{"/bin/sh", "-c", script}, Dir: "/", Output: io.Discard})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(p.Stop)
		return p
	}
	spinner, sleeper := start("while :; do :; done"), start("read line")
	const nicenessField = 16
	niceness := func(p *Process) string { return string(statFields(p.descendantsNow()[0])[nicenessField]) }
	for deadline := time.Now().Add(time.Minute); len(sleeper.descendantsNow()) == 0 || sleeper.Load().Busy; {
		if time.Now().After(deadline) {
			t.Fatal("it never waits")
		}
	}
	var spinners Spinners
	for count, deadline := 0, time.Now().Add(time.Minute); count == 0 && time.Now().Before(deadline); {
		count, _ = spinners.Demote([]*Process{spinner, sleeper})
	}
	if niceness(spinner) != "15" || niceness(sleeper) == "15" {
		t.Errorf("got %s and %s", niceness(spinner), niceness(sleeper))
	}
}
