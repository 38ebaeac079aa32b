package trial

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/internal/verdict"
)

// A kind that the tables lack would pass for a run without a halt.
func TestEveryKindOfHaltHasARuleAndASentence(t *testing.T) {
	source, _ := os.ReadFile("../internal/evidence/halt.go")
	kinds := regexp.MustCompile(` Kind = "(\w+)"`).FindAllStringSubmatch(string(source), -1)
	if kinds == nil {
		t.Fatal("no kinds were found")
	}
	for _, kind := range kinds {
		halt := &evidence.Halt{Kind: evidence.Kind(kind[1]), Slot: 1, Limit: evidence.Limit{Resource: evidence.Memory}, Process: &evidence.Process{ID: "1"}}
		if halt.Is(evidence.Overdue, evidence.Refused, evidence.Unimplemented) {
			halt.Owed = "No answer came."
		}
		f := describeHalt(halt, &scenarios.Scenario{}, nil)
		if f.Rule == "" || !strings.HasSuffix(f.Message, ".") || strings.Contains(f.Message, "{") {
			t.Errorf("%s gives %+v", halt.Kind, f)
		}
	}
}

func TestTheFindingsThatAreShownAddUpToTheDecision(t *testing.T) {
	failed := func(rule string) []scenarios.Finding { return []scenarios.Finding{scenarios.Failf(rule, "It failed.")} }
	halted := func(kind evidence.Kind) evidence.Run {
		return evidence.Run{Halt: &evidence.Halt{Kind: kind, Owed: "It is late."}}
	}
	for want, observations := range map[scenarios.Verdict][]check.Observation{
		scenarios.Fail: {{Run: halted(evidence.Killed), Breaches: failed("linearizable")}, {Run: halted(evidence.Overdue)}},
		scenarios.Error: {
			{Run: halted(evidence.Killed), Breaches: failed("frozen")}, {Stop: &failed("output")[0]},
			{Run: evidence.Run{Machine: evidence.Machine{Lag: 1}}, Breaches: failed("frozen")},
		},
		scenarios.Inconclusive: {{Run: halted(evidence.OutOfTime)}},
	} {
		for _, o := range observations {
			s, result := &Session{}, scenarios.Result{MaxScore: 1}
			d := s.decide(t.Context(), verdict.Experiment{}, func(verdict.Experiment) attempt { return attempt{Observation: o} })
			s.present(d, &assignment.Assignment{}, &scenarios.Scenario{}).Fill(&result)
			if d.Verdict != want || result.Verdict != want {
				t.Errorf("%+v was decided as %s, and shown as %s", o, d.Verdict, result.Verdict)
			}
		}
	}
}

func TestEveryAssignmentHasACalmStart(t *testing.T) {
	for _, a := range catalog.All() {
		var servers []scenarios.Server
		for _, role := range a.Roles {
			for range 3 {
				servers = append(servers, scenarios.Server{ID: role.ID(len(servers)), Role: role.Name})
			}
		}
		if calmScenario(a, servers) == nil || a.Checkpoint != nil && calmScenario(a, servers[:3]) == nil {
			t.Errorf("%s has none", a.Name)
		}
	}
}
