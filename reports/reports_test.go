package reports

import (
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const hostile = "<script>alert(1)</script>]]>&\x1b[2J\x00\r"

func hostileReport() *scenarios.Report {
	op := &scenarios.Operation{Client: hostile, Request: scenarios.Request{Text: hostile},
		Answers: []scenarios.Answer{{From: hostile, Role: hostile, Result: scenarios.Fields{"balance": hostile}}}}
	run := &scenarios.Run{
		Servers:  []scenarios.Server{{ID: "4", Role: "bank"}, {ID: "5", Role: "bank"}},
		Schedule: scenarios.Schedule{{}, {}, {Frozen: []string{"4"}, Suspicions: []scenarios.Suspicion{{By: "5", Of: "4"}}}},
		Columns:  []string{"balance"}, Leaders: map[int]string{3: "5"},
		History: &scenarios.History{Processes: []scenarios.Process{{ID: "4", Output: []scenarios.Line{{Text: hostile}}}}},
	}
	for range maxClientRows + 7 {
		run.Operations = append(run.Operations, new(*op))
	}
	report := &scenarios.Report{Submission: hostile}
	for _, verdict := range []scenarios.Verdict{scenarios.Pass, scenarios.Fail, scenarios.Inconclusive} {
		result := scenarios.Result{Name: hostile, Feature: hostile, File: hostile, Line: 1, MaxScore: 1.5, Run: run,
			Steps: []scenarios.StepResult{{Text: hostile, Table: [][]string{{hostile}}, DocString: hostile, Verdict: verdict}}}
		if verdict != scenarios.Pass {
			result.Findings = []scenarios.Finding{{Verdict: verdict, Rule: hostile, Message: hostile, Detail: hostile, Hint: hostile}}
		}
		result.Conclude()
		report.Scenarios = append(report.Scenarios, result)
	}
	report.Conclude()
	return report
}

func written(t *testing.T, name string) []byte {
	t.Helper()
	return writtenOf(t, hostileReport(), name)
}

// completeReport has a second failure in place of the scenario that was not judged.
func completeReport() *scenarios.Report {
	report := hostileReport()
	report.Scenarios[2] = report.Scenarios[1]
	report.Conclude()
	return report
}

func writtenOf(t *testing.T, report *scenarios.Report, name string) []byte {
	t.Helper()
	dir := t.TempDir()
	if err := Write(dir, report); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestThePageShowsTheScheduleAndKeepsForeignTextAsText(t *testing.T) {
	page := string(written(t, PageFile))
	if strings.Count(page, "<script") != 1 {
		t.Error("markup got into the page")
	}
	for _, want := range []string{"&lt;script&gt;", "no score", "incomplete", "<th>1-2</th>", "frozen, suspected by 5", `"leads">primary`, "7 operations are left out"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestJUnitIsWellFormedAndShowsNoInconclusiveScenarioAsGreen(t *testing.T) {
	var got junitReport
	if err := xml.Unmarshal(written(t, JUnitFile), &got); err != nil {
		t.Fatal(err)
	}
	cases := got.Suites[0].Cases
	if got.Tests != 3 || got.Failures != 1 || got.Errors != 1 || cases[0].Failure != nil || cases[1].Failure == nil || cases[2].Error == nil {
		t.Errorf("got %+v", got)
	}
}

func TestReportJSONHasThePromisedFields(t *testing.T) {
	var got map[string]any
	if err := json.Unmarshal(written(t, scenarios.ReportFile), &got); err != nil {
		t.Fatal(err)
	}
	first := got["scenarios"].([]any)[0].(map[string]any)
	if got["format"] != 1.0 || got["verdict"] != "inconclusive" || got["score"] != 1.5 || got["max_score"] != 4.5 ||
		first["name"] != hostile || first["verdict"] != "pass" || first["score"] != 1.5 || first["max_score"] != 1.5 {
		t.Errorf("got %.300v", got)
	}
}

func TestPipedOutputHasNoControlCharacters(t *testing.T) {
	var out strings.Builder
	report := hostileReport()
	terminal := NewTerminal(&out, 3)
	for _, result := range report.Scenarios {
		terminal.Started(result.Name)
		terminal.Finished(result)
	}
	terminal.Summary(report)
	if strings.ContainsAny(out.String(), "\x1b\x00\r") || !strings.Contains(out.String(), "1 passed, 1 failed, 1 inconclusive") {
		t.Errorf("got %q", &out)
	}
}

func TestAPastedCommandRunsNothingElse(t *testing.T) {
	got := textfile.ShellLine([]string{"boneyard", "--name", "it's $(date)", "a; b", ""})
	if want := `boneyard --name 'it'\''s $(date)' "a; b" ""`; got != want {
		t.Errorf("got %s", got)
	}
}
