package convert

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/google/go-cmp/cmp"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/yamlform"
	"github.com/boneyard/boneyard/steps"
)

var extensions = map[Form]string{Feature: ".feature", YAML: ".yaml", Config: ".txt"}

// ParseForm reads the name of a form that can be written.
func ParseForm(name string) (Form, error) {
	if form := Form(strings.ToLower(name)); extensions[form] != "" {
		return form, nil
	}
	return "", textfile.Unknown("form", name, []string{string(Feature), string(YAML), string(Config)})
}

// Output is one scenario in its new form.
type Output struct {
	// Name is a file name for it.
	Name string
	Text string
	// Part is a feature's scenario, as one among several.
	Part string
	// Scripts are the files that a config refers to.
	Scripts []config.Script
}

// Alone is the text to print where there can be only one file.
func (o Output) Alone() string {
	text := o.Text
	for _, script := range o.Scripts {
		text += config.Carry(script.Name, script.Text)
	}
	return text
}

var unsafeInName = regexp.MustCompile(`[^\pL\pN._-]+`)

// stem is a file's name without an extension of ours, and without what a P line could not hold.
func stem(path string) string {
	name := filepath.Base(path)
	if extension := filepath.Ext(name); steps.IsFeature(name) || yamlform.IsYAML(name) || strings.EqualFold(extension, ".txt") {
		name = strings.TrimSuffix(name, extension)
	}
	if name = strings.Trim(unsafeInName.ReplaceAllString(name, "-"), "-."); name == "" {
		return "scenario"
	}
	return name
}

// Labels are for the scenarios that are written.
type Labels struct {
	// Title begins the name of a config's scenario. Without it that keeps its own.
	Title string
	Tags  []string
}

// Write converts each scenario of a source, under names that start with base. A config gains the
// expectations that its rules imply.
func (s *Source) Write(to Form, base string, labels Labels) ([]Output, textfile.Problems) {
	var outputs []Output
	var problems textfile.Problems
	if s.Scenarios == nil {
		problems.Add(s.File, 1, textfile.Hintf("name the config that uses it", "this is a %s, which holds no scenario", s.Form))
	}
	for i, scenario := range s.Scenarios {
		name := base
		if len(s.Scenarios) > 1 {
			name = fmt.Sprintf("%s-%d", base, i+1)
		}
		report := func(add func(*textfile.File, int, error), err error) {
			add(s.File, 0, fmt.Errorf("%q: %w", scenario.Name, err))
		}
		output, err := s.write(s.labelled(scenario, to, labels), to, name, func(err error) { report(problems.Warn, err) })
		if err == nil && len(output.Alone()) > textfile.MaxSize {
			err = fmt.Errorf("as a %s it would be over the limit of %d MB", to, textfile.MaxSize>>20)
		}
		if err != nil {
			report(problems.Add, err)
		}
		outputs = append(outputs, output)
	}
	if problems.Err() != nil {
		return nil, problems
	}
	return outputs, problems
}

func (s *Source) write(scenario *scenarios.Scenario, to Form, name string, warn func(error)) (output Output, err error) {
	a, err := catalog.Find(scenario.Assignment)
	if err != nil {
		return output, err
	}
	output.Name = name + extensions[to]
	switch to {
	case Config:
		output.Text, output.Scripts, err = config.Format(scenario, a, name, warn)
		if err == nil && len(scenario.Expect) > 0 && !cmp.Equal(scenario.Expect, enriched(scenario, a).Expect) {
			warn(fmt.Errorf("a config has no place for expectations; only the rules of %s will be checked", a.Title))
		}
	case YAML:
		if i := slices.IndexFunc(scenario.Expect, func(e scenarios.Expectation) bool { return e.Kind == scenarios.Custom }); i >= 0 {
			return output, textfile.Hintf("keep the scenario as a feature", "YAML has no place for the Go step %q", scenario.Expect[i].Subject)
		}
		output.Text, err = yamlform.Format(scenario)
	default:
		output.Text, output.Part = steps.Format(scenario, a), steps.FormatPart(scenario, a)
	}
	return output, err
}

func enriched(plain *scenarios.Scenario, a *assignment.Assignment) *scenarios.Scenario {
	s := *plain
	switch {
	case len(s.Clients) == 0:
		s.Tags = []string{checkpointTag}
	case s.Tags == nil:
		s.Tags = []string{"@final"}
	}
	if a.Predict != nil {
		s.Expect = a.Predict(&s)
	}
	return &s
}
