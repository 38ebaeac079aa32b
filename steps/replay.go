package steps

import (
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/cucumber/godog"
	messages "github.com/cucumber/messages/go/v34"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// CheckFormat refuses what godog would: a list such as "pretty,junit:out.xml".
func CheckFormat(format string) error {
	known := slices.Sorted(maps.Keys(godog.AvailableFormatters()))
	for part := range strings.SplitSeq(format, ",") {
		name, _, _ := strings.Cut(part, ":")
		if !slices.Contains(known, name) {
			return textfile.Unknown("format", name, known)
		}
	}
	return nil
}

// Replay shows the cases at some places, which must rise, through godog's formatters. It waits in resultOf for
// each in turn, so it can follow a run in which they overlap. A result without a verdict is shown as skipped.
func (s *Suite) Replay(places []int, format string, out io.Writer, colour bool, resultOf func(place int) scenarios.Result) error {
	options := &godog.Options{Format: format, Output: out, NoColors: !colour, Strict: true}
	for _, d := range s.documents {
		lines := map[int]bool{}
		for _, place := range places {
			if s.Cases[place].source == d.file {
				lines[s.Cases[place].Line], lines[s.Cases[place].firstLine] = true, true
			}
		}
		if len(lines) > 0 {
			options.FeatureContents = append(options.FeatureContents, godog.Feature{Name: d.file.Name, Contents: []byte(d.only(lines))})
		}
	}
	if options.FeatureContents == nil {
		return nil
	}
	const optionError = 2
	status := godog.TestSuite{Name: "boneyard", Options: options, ScenarioInitializer: func(sc *godog.ScenarioContext) {
		place, next := places[0], -1
		places = places[1:]
		sc.Step(anyStep, func() error {
			next++
			return outcomeOf(resultOf(place), next)
		})
	}}.Run()
	if status == optionError {
		return textfile.Hintf("check the files that it names", "godog could not write the format %q", format)
	}
	return nil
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

// only blanks the scenarios and the examples that are not at some lines, so that the others keep their lines.
func (d *document) only(wanted map[int]bool) string {
	lines := strings.Split(d.text, "\n")
	// isKept says, at the first line of each part, whether that part stays.
	isKept := map[int]bool{}
	mark := func(at *messages.Location, tags []*messages.Tag, kept bool) {
		for _, tag := range tags {
			isKept[int(tag.Location.Line)] = kept
		}
		isKept[int(at.Line)] = kept
	}
	visit := func(scenario *messages.Scenario) {
		if scenario == nil {
			return
		}
		mark(scenario.Location, scenario.Tags, wanted[int(scenario.Location.Line)])
		for _, examples := range scenario.Examples {
			mark(examples.Location, examples.Tags, slices.ContainsFunc(examples.TableBody, func(row *messages.TableRow) bool { return wanted[int(row.Location.Line)] }))
			for _, row := range examples.TableBody {
				mark(row.Location, nil, wanted[int(row.Location.Line)])
			}
		}
	}
	for _, child := range d.feature.Children {
		visit(child.Scenario)
		if child.Rule != nil {
			mark(child.Rule.Location, child.Rule.Tags, true)
			for _, inner := range child.Rule.Children {
				visit(inner.Scenario)
			}
		}
	}
	keeping := true
	for i := range lines {
		kept, begins := isKept[i+1]
		keeping = kept || keeping && !begins
		if !keeping {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n")
}
