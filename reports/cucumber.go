package reports

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

type cucumberNode struct {
	ID          string        `json:"id"`
	Keyword     string        `json:"keyword"`
	Name        string        `json:"name"`
	Description string        `json:"description"`
	Line        int           `json:"line"`
	Tags        []cucumberTag `json:"tags,omitempty"`
}

type cucumberFeature struct {
	URI string `json:"uri"`
	cucumberNode
	Elements []cucumberScenario `json:"elements"`
}

type cucumberScenario struct {
	cucumberNode
	Type  string         `json:"type"`
	Steps []cucumberStep `json:"steps"`
}

type cucumberTag struct {
	Name string `json:"name"`
	Line int    `json:"line"`
}

type cucumberStep struct {
	Keyword   string                `json:"keyword"`
	Name      string                `json:"name"`
	Line      int                   `json:"line"`
	Rows      []map[string][]string `json:"rows,omitempty"`
	DocString *cucumberDocString    `json:"doc_string,omitempty"`
	Match     struct{}              `json:"match"`
	Result    cucumberResult        `json:"result"`
}

type cucumberDocString struct {
	Value       string `json:"value"`
	ContentType string `json:"content_type"`
	Line        int    `json:"line"`
}

type cucumberResult struct {
	Status   string `json:"status"`
	Duration int64  `json:"duration,omitempty"`
	Error    string `json:"error_message,omitempty"`
}

// writeCucumber puts the scores into the descriptions, since the format has no place for them.
func writeCucumber(w io.Writer, report *scenarios.Report) error {
	features := []*cucumberFeature{}
	for i, result := range report.Scenarios {
		if len(features) == 0 || features[len(features)-1].URI != result.File {
			features = append(features, &cucumberFeature{URI: result.File, cucumberNode: cucumberNode{
				ID: fmt.Sprint("feature-", len(features)+1), Keyword: "Feature", Name: cmp.Or(result.Feature, result.Name), Description: scoreLine(report), Line: 1,
			}})
		}
		feature := features[len(features)-1]
		scenario := cucumberScenario{Type: "scenario", Steps: cucumberSteps(result), cucumberNode: cucumberNode{
			ID: fmt.Sprintf("%s;scenario-%d", feature.ID, i+1), Keyword: "Scenario", Name: result.Name, Line: result.Line,
			Description: fmt.Sprintf("%s of %s points", earned(result), points(result.MaxScore)),
		}}
		for _, tag := range result.Tags {
			scenario.Tags = append(scenario.Tags, cucumberTag{tag, result.Line})
		}
		feature.Elements = append(feature.Elements, scenario)
	}
	return json.NewEncoder(w).Encode(features)
}

// cucumberSteps ends with a step that carries the verdict, because readers work a scenario's
// status out from its steps, and a broken rule belongs to none of the written ones.
func cucumberSteps(result scenarios.Result) (steps []cucumberStep) {
	status := func(verdict scenarios.Verdict) string {
		if verdict == scenarios.Pass {
			return "passed"
		} else if wentWrong(verdict) {
			return "failed"
		}
		return "skipped"
	}
	for _, written := range result.Steps {
		step := cucumberStep{Keyword: written.Keyword + " ", Name: written.Text, Line: written.Line, Result: cucumberResult{Status: status(written.Verdict)}}
		for _, row := range written.Table {
			step.Rows = append(step.Rows, map[string][]string{"cells": row})
		}
		if written.DocString != "" {
			step.DocString = &cucumberDocString{Value: written.DocString, Line: written.Line + 1}
		}
		steps = append(steps, step)
	}
	return append(steps, cucumberStep{Keyword: "* ", Name: "the verdict is pass", Line: result.Line, Result: cucumberResult{
		Status: status(result.Verdict), Duration: int64(result.Seconds * 1e9), Error: strings.Join(explain(result), "\n"),
	}})
}
