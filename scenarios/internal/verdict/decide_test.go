package verdict

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
)

func describe(d Decision) string {
	if d.Next != nil {
		words := "next"
		for i, isSet := range []bool{d.Next.Careful, d.Next.Alone, d.Next.Control} {
			if isSet {
				words += []string{" careful", " alone", " control"}[i]
			}
		}
		return words
	}
	words := string(d.Outcome.Verdict)
	if c := d.Outcome.Cause; c != nil {
		words += fmt.Sprintf(" %s %s %s %s %s", c.Party, c.Kind, c.Rule, c.Code, map[bool]string{true: "proven"}[c.Proven])
	}
	return fmt.Sprintf("%s, %d of %d", strings.Join(strings.Fields(words), " "), d.Outcome.Failed, d.Outcome.Runs)
}

// In a script, # begins a case. Each line of JSON is the evidence of the experiment that was asked for, and => is the decision.
func TestScripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txt")
	if paths == nil {
		t.Fatal("there are no scripts")
	}
	for _, path := range paths {
		script, _ := os.ReadFile(path)
		var attempts []Attempt
		var next Experiment
		for number, line := range strings.Split(string(script), "\n") {
			want, isDecision := strings.CutPrefix(line, "=> ")
			switch {
			case isDecision:
				d := Decide(attempts)
				next = *cmp.Or(d.Next, &Experiment{})
				if describe(d) != want {
					t.Errorf("%s:%d: got %s", path, number+1, describe(d))
				}
			case strings.HasPrefix(line, "{"):
				a, decoder := Attempt{Experiment: next}, json.NewDecoder(strings.NewReader(line))
				decoder.DisallowUnknownFields()
				if err := decoder.Decode(&a); err != nil {
					t.Fatalf("%s:%d: %v", path, number+1, err)
				}
				attempts = append(attempts, a)
			default:
				attempts, next = nil, Experiment{}
			}
		}
	}
}

// laws runs a property on many seeds.
func laws(t *testing.T, holds func(*rand.Rand) bool) {
	t.Helper()
	for seed := range uint64(3000) {
		if !holds(rand.New(rand.NewPCG(seed, 0))) {
			t.Fatalf("the seed %d breaks it", seed)
		}
	}
}

func pick[T any](r *rand.Rand, choices ...T) T {
	return choices[r.IntN(len(choices))]
}

func anyAttempt(r *rand.Rand) (a Attempt) {
	if r.IntN(3) > 0 {
		a.Run.Halt = &evidence.Halt{Kind: pick(r, slices.Sorted(maps.Keys(halts))...)}
	}
	a.Run.Sign = pick(r, nil, nil, &evidence.Sign{Kind: "library"})
	a.Run.Machine = pick(r, evidence.Machine{}, evidence.Machine{}, evidence.Machine{}, evidence.Machine{LowDisk: true}, evidence.Machine{Lag: 1})
	a.Run.WallClock = r.IntN(4) == 0
	for range r.IntN(3) {
		a.Findings = append(a.Findings, scenarios.Finding{
			Verdict: pick(r, scenarios.Fail, scenarios.Fail, scenarios.Error, scenarios.Inconclusive), Rule: pick(r, "due", "expectation", "output", "majority"),
		})
	}
	return a
}

// conduct makes up each attempt that is asked for.
func conduct(draw func(Experiment) Attempt) (Outcome, []Attempt) {
	var attempts []Attempt
	for next := (Experiment{}); ; {
		a := draw(next)
		a.Experiment = next
		attempts = append(attempts, a)
		d := Decide(attempts)
		if d.Outcome != nil {
			return *d.Outcome, attempts
		}
		next = *d.Next
	}
}

func TestSavedEvidenceGivesTheSameDecisionWithinThreeRunsWhateverItsWords(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		outcome, attempts := conduct(func(Experiment) Attempt { return anyAttempt(r) })
		saved, _ := json.Marshal(attempts)
		var read []Attempt
		_ = json.Unmarshal(saved, &read)
		for _, a := range read {
			r.Shuffle(len(a.Findings), func(i, j int) { a.Findings[i].Message, a.Findings[j].Detail = "Not tried", "No module named" })
		}
		return reflect.DeepEqual(Decide(read).Outcome, &outcome) && outcome.Runs <= 3 && len(attempts) <= 4
	})
}

func TestAProvenFailureStaysFailed(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		provenIn, made := r.IntN(3), 0
		outcome, attempts := conduct(func(Experiment) Attempt {
			a := anyAttempt(r)
			if made == provenIn {
				a.Findings = append(a.Findings, scenarios.Failf("linearizable", "A write was lost."))
			}
			made++
			return a
		})
		wasSeen := provenIn < len(attempts) && !attempts[provenIn].Experiment.Control
		return !wasSeen || outcome.Verdict == scenarios.Fail && outcome.Cause.Proven
	})
}

func TestAFaultOfTheMachineNeverFailsARightProgram(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		symptom := func() *evidence.Halt {
			return &evidence.Halt{Kind: pick(r, evidence.BuildFailed, evidence.EndedEarly, evidence.NotListening, evidence.Ended)}
		}
		// A fault may leave no trace once, as a signal does that is handled politely. One that lasts fails the control too.
		isLasting, unseenLeft := r.IntN(3) == 0, 1
		outcome, _ := conduct(func(e Experiment) (a Attempt) {
			switch kind := r.IntN(5); {
			case isLasting:
				a.Run.Halt = symptom()
			case e.Control:
			case kind == 0 && unseenLeft > 0:
				unseenLeft--
				a.Run.Halt = symptom()
			case kind == 1:
				a.Run.Halt = &evidence.Halt{Kind: pick(r, evidence.Killed, evidence.Crowded, evidence.OutOfTime, evidence.HarnessError)}
			case kind == 2:
				a.Run.Halt = pick(r, symptom(), &evidence.Halt{Kind: evidence.Overdue})
				a.Run.Machine = pick(r, evidence.Machine{LowDisk: true}, evidence.Machine{LowDescriptors: true}, evidence.Machine{Lag: 1})
			}
			return a
		})
		return outcome.Verdict != scenarios.Fail
	})
}

func TestOnlyAFailureOfTheStudentsCostsPointsAndOnlyACleanRunEarnsThem(t *testing.T) {
	laws(t, func(r *rand.Rand) bool {
		o, attempts := conduct(func(Experiment) Attempt { return anyAttempt(r) })
		shown := attempts[o.Shown]
		if o.Verdict == scenarios.Pass {
			return shown.Run.Halt == nil && shown.Findings == nil && o.Failed == o.Runs-1
		}
		return (o.Verdict == scenarios.Fail) == (o.Cause.Party == scenarios.ByStudent) && (o.Verdict != scenarios.Fail || o.Cause.Proven || o.Failed >= needed)
	})
}
