package steps

import (
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cucumber/godog"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// CheckFormat refuses the name of a format that godog does not have.
func CheckFormat(name string) error {
	known := slices.Sorted(maps.Keys(godog.AvailableFormatters()))
	if !slices.Contains(known, name) {
		return textfile.Unknown("format", name, known)
	}
	return nil
}

const hiddenFeature = "Feature: Hidden scenarios\n  Scenario: Hidden scenarios\n    Then all hidden scenarios pass\n"

// Replay shows a run through godog's formatters. It waits for each result in turn, so it can follow a run in which
// scenarios overlap. A result without a verdict is shown as skipped.
type Replay struct {
	Suite *Suite
	// Results is by the places of the cases to show. Hidden, if set, gives one result for all that are hidden.
	Results map[int]func() scenarios.Result
	Hidden  func() scenarios.Result
}

// Write takes the names of some formats, with commas between them.
func (r Replay) Write(out io.Writer, format string, colour bool) {
	options := &godog.Options{Format: format, Output: out, NoColors: !colour, Strict: true}
	add := func(name, text string) {
		options.FeatureContents = append(options.FeatureContents, godog.Feature{Name: name, Contents: []byte(text)})
	}
	var shown []*Case
	var results []func() scenarios.Result
	for _, place := range slices.Sorted(maps.Keys(r.Results)) {
		shown = append(shown, r.Suite.Cases[place])
		results = append(results, r.Results[place])
	}
	for _, d := range r.Suite.documents {
		lines, isKept := d.linesOf(shown)
		if isKept == nil {
			continue
		}
		// The others keep their lines.
		for i := range lines {
			if !isKept[i] {
				lines[i] = ""
			}
		}
		add(d.file.Name, strings.Join(lines, "\n"))
	}
	switch {
	case r.Hidden != nil:
		add("hidden.feature", hiddenFeature)
		results = append(results, r.Hidden)
	case shown == nil:
		// Without any, godog would look for features on the disk.
		add("none.feature", "Feature: No scenario was run")
	}
	godog.TestSuite{Name: "boneyard", Options: options, ScenarioInitializer: func(sc *godog.ScenarioContext) {
		result, next := results[0], -1
		results = results[1:]
		sc.Step(anyStep, func() error {
			next++
			return outcomeOf(result(), next)
		})
	}}.Run()
}

var anyStep = regexp.MustCompile(`.*`)

// outcomeOf blames the last step for what no step is to blame for, and the first for what kept all from running.
func outcomeOf(result scenarios.Result, step int) error {
	isWrong := func(s scenarios.StepResult) bool {
		return s.Verdict != scenarios.Pass && s.Verdict != scenarios.NotApplicable
	}
	switch {
	case result.Verdict == "" || result.Verdict == scenarios.NotApplicable:
		return godog.ErrSkip
	case result.Verdict != scenarios.Pass && (step >= len(result.Steps)-1 || isWrong(result.Steps[step])):
		return failure(result.Findings)
	}
	return nil
}
