package reports

import (
	"encoding/csv"
	"encoding/json"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func TestEveryFormatShowsTheSameScore(t *testing.T) {
	for name, want := range map[string]string{
		PageFile: "1.5 of 4.5 points", JUnitFile: `name="score" value="1.5"`, "cucumber.json": "Score: 1.5 of 4.5", "results.json": `{"score":1.5,`,
		"autolab.txt": `{"scores":{"Boneyard":1.5}}` + "\n", "summary.md": "Score: 1.5 of 4.5", "annotations.txt": "::Score: 1.5 of 4.5",
	} {
		if got := string(writtenOf(t, completeReport(), name)); !strings.Contains(got, want) {
			t.Errorf("%s lacks %q:\n%.500s", name, want, got)
		}
	}
}

func TestGradescopeGetsZerosWrittenOut(t *testing.T) {
	var results struct{ Tests []map[string]any }
	if err := json.Unmarshal(writtenOf(t, completeReport(), "results.json"), &results); err != nil {
		t.Fatal(err)
	}
	if test := results.Tests[1]; test["score"] != 0.0 || test["number"] != "2" || test["status"] != "failed" || test["output_format"] != "text" {
		t.Errorf("got %v", test)
	}
}

func TestABrokenRuleFailsACucumberScenarioWhoseStepsAllPassed(t *testing.T) {
	steps := cucumberSteps(scenarios.Result{Verdict: scenarios.Fail, Steps: []scenarios.StepResult{{Verdict: scenarios.Pass}}})
	if steps[0].Result.Status != "passed" || steps[1].Result.Status != "failed" {
		t.Errorf("got %+v", steps)
	}
}

func TestForeignTextStartsNoCommandOrMarkup(t *testing.T) {
	var annotations, summary strings.Builder
	report := &scenarios.Report{Scenarios: []scenarios.Result{{
		Name: "a,b::c\n::stop-commands::x", Verdict: scenarios.Fail, Findings: []scenarios.Finding{{Message: "| <img> [x](y) 100%", Detail: "\n::add-mask::y"}},
	}}}
	_, _ = writeAnnotations(&annotations, report), writeMarkdown(&summary, report)
	if got := annotations.String(); strings.Count(got, "\n") != 2 || !strings.HasPrefix(got, "::error title=a%2Cb%3A%3Ac") || !strings.Contains(got, "100%25") {
		t.Errorf("got %s", got)
	}
	if !strings.Contains(summary.String(), `\| \<img\> \[x\](y)`) {
		t.Errorf("got %s", &summary)
	}
}

func TestNoNameBecomesAFormula(t *testing.T) {
	class := &scenarios.Class{}
	names := map[string]string{"=1+1": "'=1+1", " @x": "' @x", "\t-2": "' -2", "a;=b": "a;'=b", `Zé, "o" Bom`: `Zé, "o" Bom`}
	for name := range names {
		class.Submissions = append(class.Submissions, scenarios.Graded{Report: scenarios.Report{Submission: name}})
	}
	var out strings.Builder
	_ = writeGrades(&out, class)
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(out.String(), "\ufeff"))).ReadAll()
	for i, g := range class.Submissions {
		if err != nil || rows[i+1][0] != names[g.Submission] {
			t.Errorf("%q: got %q, %v", g.Submission, rows, err)
		}
	}
}
