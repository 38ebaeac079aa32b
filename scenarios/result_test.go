package scenarios

import (
	"strings"
	"testing"
)

func TestOnlyAPassEarnsPoints(t *testing.T) {
	for findings, want := range map[string]Verdict{"": Pass, "inconclusive": Inconclusive, "inconclusive fail": Fail, "fail error": Error} {
		r := Result{MaxScore: 3}
		for verdict := range strings.FieldsSeq(findings) {
			r.Findings = append(r.Findings, Finding{Verdict: Verdict(verdict)})
		}
		if r.Conclude(); r.Verdict != want || (r.Score == 3) != (want == Pass) {
			t.Errorf("%q gave %s and %v points", findings, r.Verdict, r.Score)
		}
	}
}

func TestAReportIsIncompleteUnlessEveryScenarioWasJudged(t *testing.T) {
	for verdicts, want := range map[string]Verdict{"": Error, "pass pass": Pass, "pass fail": Fail, "fail inconclusive": Inconclusive, "error pass": Error} {
		var r Report
		for verdict := range strings.FieldsSeq(verdicts) {
			r.Scenarios = append(r.Scenarios, Result{Verdict: Verdict(verdict)})
		}
		if r.Conclude(); r.Verdict != want || r.Incomplete != (want != Pass && want != Fail) {
			t.Errorf("%q gave %s, incomplete %t", verdicts, r.Verdict, r.Incomplete)
		}
	}
}

func TestPointsAddUpAsOnPaper(t *testing.T) {
	r := Report{Scenarios: []Result{{Verdict: Pass, Score: 0.1}, {Verdict: Pass, Score: 0.2}}}
	if r.Conclude(); r.Score != 0.3 {
		t.Errorf("got %v", r.Score)
	}
}

func TestHistoryLines(t *testing.T) {
	request := Request{Op: "withdraw", Args: Fields{"amount": "30"}}
	h := History{Operations: []*Operation{
		{Origin: FromServer, Client: "4"},
		{Client: "7", Request: request, Call: 1200, Answers: []Answer{{At: 1900, Seq: 2, Result: Fields{"value": "30", "balance": "70"}}, {At: 2000}}},
		{Client: "8", Request: request, Call: 1300},
	}}
	want := `{"amount":"30","balance":"70","call":1200,"client":"7","op":"withdraw","return":1900,"seq":2,"value":"30"}
{"amount":"30","call":1300,"client":"8","op":"withdraw"}
`
	var got strings.Builder
	if err := h.WriteLines(&got); err != nil || got.String() != want {
		t.Errorf("got %s, %v", &got, err)
	}
}
