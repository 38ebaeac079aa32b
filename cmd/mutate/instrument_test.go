package main

import (
	"bytes"
	"encoding/json"
	"go/format"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/runner/runnertest"
)

func TestEachKindOfMutantGetsASwitch(t *testing.T) {
	text, sites, err := instrument("f.go", "package p\nfunc f(a int, b bool) {\nif a < 2 && b {\na++\n}\nout.Notef(\"\", a+1)\n}", nil)
	if err != nil {
		t.Fatal(err)
	}
	var changes []string
	for _, s := range sites {
		changes = append(changes, s.Change)
	}
	want := []string{"take `a < 2 && b` for true", "take `a < 2 && b` for false", "take `a < 2` for true", "take `b` for true", "use <= in `a < 2`", "drop `a++`"}
	if _, err := format.Source([]byte(text)); err != nil || !slices.Equal(changes, want) || !strings.Contains(text, "mutation.Less(5, a , 2)") {
		t.Errorf("got %q and %v in:\n%s", changes, err, text)
	}
}

func TestAWrongMutantIsShownWrongAndCaught(t *testing.T) {
	runnertest.Long(t)
	dir := t.TempDir()
	sites, err := build(dir)
	if err != nil {
		t.Fatal(err)
	}
	place := slices.IndexFunc(sites, func(s site) bool {
		return s.Change == "drop `amount = decimal.Zero`" && strings.HasPrefix(s.File, "chimera")
	})
	wrong, unchanged := &mutant{Assignment: "chimera", site: sites[place]}, &mutant{Assignment: "chimera"}
	for _, one := range []*mutant{wrong, unchanged} {
		if err := (experiment{schedules: 20}).try(one, dir); err != nil {
			t.Fatal(err)
		}
	}
	var summary bytes.Buffer
	if summarize(&summary, []*mutant{wrong, unchanged}); !strings.Contains(summary.String(), "| chimera | 2 | 0 | 1 | 1 |") {
		both, _ := json.Marshal([]*mutant{wrong, unchanged})
		t.Errorf("got %s\n%s", &summary, both)
	}
}
