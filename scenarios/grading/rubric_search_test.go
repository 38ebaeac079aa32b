package grading

import (
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func TestTheSearchIsALineOfItsOwn(t *testing.T) {
	const weighted = "scale: 20\ncategories: [{name: All, tags: not @none, weight: 15}]\nsearch: {weight: 5}"
	for _, c := range []struct {
		rubric    string
		own, find scenarios.Verdict
		want      float64
	}{
		{"search: {weight: 5}", scenarios.Pass, scenarios.Pass, 6},
		{`search: {weight: "5", seed: "735190", runs: "12"}`, scenarios.Pass, scenarios.Pass, 6},
		{"search: {weight: 5}", scenarios.Fail, scenarios.Pass, 1},
		{"search: {weight: 5}", scenarios.Pass, scenarios.Fail, 1},
		{weighted, scenarios.Pass, scenarios.Pass, 20},
		{weighted, scenarios.Pass, scenarios.Fail, 15},
		{weighted, scenarios.Fail, scenarios.Fail, 15},
	} {
		rubric, err := loadRubric(t, c.rubric, "")
		if err != nil {
			t.Fatal(err)
		}
		tags := []string{scenarios.SearchTag}
		report := &scenarios.Report{Scenarios: []scenarios.Result{
			{Verdict: scenarios.Pass, Score: 1, MaxScore: 1},
			{Tags: tags, Verdict: c.own, MaxScore: 5, Coverage: &scenarios.Coverage{}},
			{Tags: tags, Verdict: c.find},
		}}
		rubric.Apply(report)
		rubric.Apply(report)
		if report.Score != c.want || len(report.Scenarios[1].Notes) > 1 {
			t.Errorf("%+v gave %v, with %q", c, report.Score, report.Scenarios[1].Notes)
		}
		// Staff strike the find out.
		report.Scenarios = report.Scenarios[:2]
		rubric.Apply(report)
		if (report.Score == report.MaxScore) != (c.own == scenarios.Pass) || len(report.Scenarios[1].Notes) > 0 {
			t.Errorf("%+v gave %v without the find", c, report.Score)
		}
	}
}

func TestAWrongSearchIsRefusedAtItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"search: {runs: 5}":              "no weight",
		"search: {weight: 0}":            "0 makes no sense",
		"search: {weight: 1, runs: 0}":   "cannot have 0 runs",
		"search: {weight: 1, time: 60s}": "time",
		"search: {weight: 1, seed: -4}":  "-4",
		"search: true":                   "",
	} {
		_, err := loadRubric(t, "scale: 20\n"+text, "")
		if err == nil || !strings.Contains(err.Error(), "rubric.yaml:2") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v", text, err)
		}
	}
}
