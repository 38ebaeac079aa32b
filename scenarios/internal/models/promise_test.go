package models

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/assignment"
)

func promising(t *testing.T, written assignment.Model, operations, guarantee string) Promise {
	m := compiled(t, written)
	m.Operations = slices.DeleteFunc(m.Operations, func(op *Operation) bool { return !strings.Contains(operations, op.Name) })
	for _, op := range m.Operations {
		op.IsStale = op.ReadOnly && guarantee == ""
	}
	return Promise{Model: m, Guarantees: slices.DeleteFunc([]string{guarantee}, func(g string) bool { return g == "" })}
}

// The reads of client Z are the closing ones.
func TestWeakPromisesStillBite(t *testing.T) {
	stale, eventual := promising(t, keyValue, "put get", ""), promising(t, keyValue, "put get", Eventual)
	sums := promising(t, bank, "deposit read", ReadYourWrites)
	for _, c := range []struct {
		promise     Promise
		story, want string
	}{
		{stale, "A put x=1; A put x=2; B get x -> value=1; B get x -> value=absent; Z get x -> value=2", ""},
		{stale, "A put x=1; A put x=2; Z get x -> value=1", "behind"},
		{stale, "B get x -> value=1; A put x=1", Linearizable},
		{stale, "A put x=1; A put x=2?; Z get x -> value=1; Z get x -> value=2", "behind"},
		{eventual, "A put x=1; Z get x -> value=absent", "behind"},
		{eventual, "A put x=1?; Z get x -> value=absent", ""},
		{eventual, "A put x=1; B put x=2; Z get x -> value=1", "behind"},
		{eventual, "A put x=1!; B put x=2; Z get x -> value=1", ""},
		{eventual, "A put x=1; B get x -> value=7", "written"},
		{sums, "A deposit 1 into x; B deposit 2 into x; B read x -> balance=2; Z read x -> balance=3", ""},
		{sums, "A deposit 1 into x; B deposit 2 into x; A read x -> balance=2", ReadYourWrites},
		{sums, "A deposit 1 into x; B read x -> balance=2", "written"},
		{sums, "A deposit 1 into x!; Z read x -> balance=2", ""},
		{sums, "A deposit 1 into x; B deposit 2 into x; Z read x -> balance=2", "behind"},
	} {
		h, got := historyOf(t, c.promise.Model, c.story), ""
		closing := h.Operations[len(h.Operations)-strings.Count(c.story, "Z "):]
		switch finding := c.promise.Rule()(nil, h); {
		case finding != nil:
			got = finding.Rule
		case c.promise.Behind(h.Operations, closing, func(string) bool { return false }) != nil:
			got = "behind"
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.story, got, c.want)
		}
	}
}

func TestAnyEarlierValueIsARightStaleRead(t *testing.T) {
	p := promising(t, register, "write read", "")
	for seed := range uint64(50) {
		random, story := rand.New(rand.NewPCG(seed, 29)), "A write 1"
		for written := 1; written < 30; written++ {
			story += fmt.Sprintf("; B read -> value=%d; A write %d", 1+random.IntN(written), written+1)
		}
		if finding := p.Rule()(nil, historyOf(t, p.Model, story)); finding != nil {
			t.Fatalf("seed %d: %s", seed, finding.Message)
		}
		if finding := p.Rule()(nil, historyOf(t, p.Model, story+"; B read -> value=31; A write 31")); finding == nil || finding.Rule != Linearizable {
			t.Fatalf("seed %d: a read from the future gave %v", seed, finding)
		}
	}
}

func TestMostGeneratedTransfersAreCovered(t *testing.T) {
	m, asked, covered := compiled(t, bank), 0, 0
	for seed := range uint64(20) {
		author, state := m.NewAuthor([]string{"x", "y", "z"}, rand.New(rand.NewPCG(seed, 29))), m.NewState()
		for range 30 {
			request := author.Any()
			results, _ := state.Answer(request)
			if request.Op == "transfer" {
				asked++
				covered += strings.Count(results[ok], "true")
			}
		}
	}
	if 4*covered < 3*asked || covered == asked {
		t.Errorf("%d of %d are covered", covered, asked)
	}
}
