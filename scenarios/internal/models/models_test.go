package models

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

func compiled(t testing.TB, written assignment.Model) *Model {
	m, err := New(written)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// historyOf reads operations such as "A get x -> value=1", one after another. One that ends with "?" has no answer,
// and one that ends with "!" was sent twice.
func historyOf(t *testing.T, m *Model, story string) *scenarios.History {
	h := &scenarios.History{}
	for i, line := range strings.Split(story, "; ") {
		asked, results, _ := strings.Cut(strings.TrimRight(line[2:], "?!"), " -> ")
		request, err := m.Parse(asked)
		if err != nil {
			t.Fatal(err)
		}
		op := &scenarios.Operation{Client: line[:1], Request: request, Call: time.Duration(2 * i), Repeats: strings.Count(line, "!")}
		if !strings.HasSuffix(line, "?") {
			op.Answers = []scenarios.Answer{{At: op.Call + 1, Result: fields{}}}
		}
		for result := range strings.FieldsSeq(results) {
			name, value, _ := strings.Cut(result, "=")
			op.First().Result[name] = value
		}
		h.Operations = append(h.Operations, op)
	}
	return h
}

func TestLinearizability(t *testing.T) {
	for _, c := range []struct {
		model assignment.Model
		story string
		// blamed is the place of the operation that must be blamed, from 1.
		blamed int
	}{
		{register, "A read -> value=absent; A write 1; B swap 1 for 2 -> ok=true; A swap 1 for 3 -> ok=false; A read -> value=2 version=2", 0},
		{register, "A write 1; A write 2; B read -> value=1; B read -> value=2", 3},
		{keyValue, "A put x=1?; B get x -> value=absent; B get x -> value=1; B get y -> value=absent", 0},
		{keyValue, "A put x=1?; B get x -> value=1; B get x -> value=absent", 3},
		{keyValue, "A put x=1!; B put x=2; B get x -> value=1 version=3", 0},
		{keyValue, "A put x=1; B put x=2; B get x -> value=1", 3},
		{keyValue, "A update x=1 if version 0 -> ok=true; A delete x -> ok=true; A update x=2 if version 1 -> ok=true", 3},
		{bank, "A deposit 5 into a!!; A read a -> balance=15; A transfer 9 from a to b -> ok=true; A withdraw 7 from a -> ok=false balance=6", 0},
		{bank, "A deposit 5 into a!; A read a -> balance=15", 2},
		{bank, "A deposit 5 into a; A transfer 5 from a to b?; B read a -> balance=0; B read b -> balance=0", 4},
		{log, "A append 7 -> position=1; A append 8; B list -> entries=7,8; B read 3 -> value=absent", 0},
		{log, "A append 7; A append 8; B list -> entries=8,7", 3},
		{multiset, "B take z?; A put a1; A put a2; A put a2; C take a. -> value=a2; C take a2 -> value=a2; C read a. -> value=a1", 0},
		{multiset, "A put 1; B take 1 -> value=1; C take 1 -> value=1", 3},
	} {
		m := compiled(t, c.model)
		h := historyOf(t, m, c.story)
		finding := m.IsLinearizable(nil, h)
		if (finding != nil) != (c.blamed > 0) || finding != nil && finding.Operations[0] != h.Operations[c.blamed-1].Mention() {
			t.Errorf("%s: got %+v", c.story, finding)
		}
	}
}

func TestSessionGuarantees(t *testing.T) {
	m := compiled(t, keyValue)
	for story, want := range map[string]string{
		"A put x=1; B get x -> value=absent; A put x=2; B get x -> value=1; B get x -> value=2": "",
		"A put x=1; B put x=2; A get x -> value=2; C get x -> value=1":                          "",
		"A put x=1!; A put x=2; A get x -> value=1":                                             "",
		"A get x -> value=1; B put x=1":                                                         "written",
		"A put x=1; A get x -> value=absent":                                                    ReadYourWrites,
		"A put x=1; B put x=2; A get x -> value=2; B get x -> value=1":                          ReadYourWrites,
		"A put x=1; B get x -> value=1; B get x -> value=absent":                                MonotonicReads,
		"A put x=1; A put y=2; B get y -> value=2; B get x -> value=absent":                     MonotonicWrites,
		"A put x=1; B get x -> value=1; B put y=2; C get y -> value=2; C get x -> value=absent": WritesFollowReads,
	} {
		h := historyOf(t, m, story)
		if cmp.Or(m.KeepsSessions(SessionGuarantees)(nil, h), &scenarios.Finding{}).Rule != want {
			t.Errorf("%s should break %q", story, want)
		}
		others := slices.DeleteFunc(slices.Clone(SessionGuarantees), func(name string) bool { return name == want })
		if want != "written" && m.KeepsSessions(others)(nil, h) != nil {
			t.Errorf("%s should break only %q", story, want)
		}
	}
}

// Each operation takes effect at its own moment, and its call and its answer lie at random distances from that.
func TestWhatAModelDoesIsLinearizableAndAnInventedAnswerIsNot(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := compiled(t, BuiltIn[seed%5])
		author, state, h := m.NewAuthor([]string{"x", "y"}, random), m.NewState(), &scenarios.History{}
		var shown []fields
		for i := range 25 {
			request := author.Any()
			again, err := m.Parse(Phrase(request))
			if err != nil || again.Text != request.Text {
				t.Fatalf("%q is read as %q: %v", Phrase(request), again.Text, err)
			}
			op := &scenarios.Operation{Request: request, Call: time.Duration(100 + 10*i - random.IntN(25))}
			_, results, _ := m.step(state.of(request), request, nil)
			served := state.Serve(request, nil)
			if served && random.IntN(8) > 0 {
				op.Answers = []scenarios.Answer{{At: time.Duration(100 + 10*i + random.IntN(25)), Result: results}}
				shown = append(shown, results)
			}
			h.Operations = append(h.Operations, op)
		}
		if finding := m.IsLinearizable(nil, h); finding != nil {
			t.Fatalf("seed %d: %+v", seed, finding)
		}
		results := shown[slices.IndexFunc(shown, func(f fields) bool { return len(f) > 0 })]
		results[slices.Sorted(maps.Keys(results))[0]] = "9999"
		if finding := m.IsLinearizable(nil, h); finding == nil || finding.Verdict != scenarios.Fail {
			t.Fatalf("seed %d: got %+v", seed, finding)
		}
	}
}

func TestAModelsPanicIsNoFailure(t *testing.T) {
	m := compiled(t, assignment.Model{Name: "m", Operations: []assignment.Operation{{Form: "go", Apply: func(_, _, _ fields) fields { panic("oops") }}}})
	if finding := m.IsLinearizable(nil, historyOf(t, m, "A go")); finding == nil || finding.Verdict != scenarios.Error {
		t.Errorf("got %+v", finding)
	}
}

func TestAnOperationWithoutEffectIsNoChange(t *testing.T) {
	for text, written := range map[string]assignment.Model{"delete x": keyValue, "deposit 0 into a": bank, "transfer 0 from a to b": bank} {
		m := compiled(t, written)
		request, _ := m.Parse(text)
		if _, changes := m.NewState().Try(request); changes {
			t.Errorf("%s changes the first state", text)
		}
	}
}
func TestARepeatExplainsOnlyTheResultsThatItCanReach(t *testing.T) {
	m := compiled(t, keyValue)
	for story, want := range map[string]bool{
		"A put x=1!; B put x=2; C get x -> value=1":                          true,
		"A put x=1!; B put x=2; C get x -> value=absent; C get x -> value=1": true,
		"A put x=1; B put x=2; C get x -> value=1":                           false,
		"A put y=1!; B put x=2; C get x -> value=2":                          false,
		"A put x=1!; C get x -> value=absent":                                false,
	} {
		h := historyOf(t, m, story)
		if m.RepeatExplains(h, h.Operations[len(h.Operations)-1]) != want {
			t.Errorf("%s: want %v", story, want)
		}
	}
}
