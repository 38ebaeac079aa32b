// Package convert reads a user's file of any form, and writes its scenarios in another.
package convert

import (
	"cmp"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/yamlform"
	"github.com/boneyard/boneyard/steps"
)

// Form is a kind of file.
type Form string

// The first three forms hold scenarios.
const (
	Feature  Form = "feature"
	YAML     Form = "yaml"
	Config   Form = "config"
	Script   Form = "client script"
	Manifest Form = "submission manifest"
	// Declaration is the YAML of a course's own assignment.
	Declaration Form = "assignment"
	// Rubric is read by its own package.
	Rubric Form = "rubric"
)

// Reading says how to take a config.
type Reading struct {
	Scripts config.Scripts
	// Once keeps the scripts from looping.
	Once bool
	// Checkpoint leaves the clients out, and judges the first tier alone.
	Checkpoint bool
	// Assignment is for the features and manifests that name none. If it is nil they are for the default one.
	Assignment *assignment.Assignment
}

func (r Reading) fallback() *assignment.Assignment {
	return cmp.Or(r.Assignment, catalog.All()[0])
}

// Source is a file that has been read.
type Source struct {
	File      *textfile.File
	Form      Form
	Scenarios []*scenarios.Scenario
	// Steps and Assignment are a script's, and Assignment also a declaration's.
	Steps      []scenarios.Step
	Assignment *assignment.Assignment

	// suite is a feature's.
	suite *steps.Suite
}

const checkpointTag = "@checkpoint"

var (
	featureHeading = regexp.MustCompile(`(?im)^\s*feature\s*:`)
	rubricKey      = regexp.MustCompile(`(?im)^[{"]*(features|scale|decimals|hidden|categories|checkpoint|late|marked)"?\s*:`)
)

// formOf goes by the name where that tells, and otherwise by the content.
func formOf(file *textfile.File) Form {
	switch {
	case filepath.Base(file.Name) == runner.ManifestName:
		return Manifest
	case steps.IsFeature(file.Name):
		return Feature
	case yamlform.IsYAML(file.Name) && catalog.Declares(file):
		return Declaration
	case yamlform.IsYAML(file.Name) && rubricKey.MatchString(file.Text) && !yamlform.IsScenario(file):
		return Rubric
	case yamlform.IsYAML(file.Name):
		return YAML
	case featureHeading.MatchString(file.Text):
		return Feature
	case yamlform.IsScenario(file):
		return YAML
	case config.IsConfig(file):
		return Config
	}
	return Script
}

// Read reads a file of any form. The source is nil if the problems are more than warnings.
func Read(path string, reading Reading) (*Source, textfile.Problems) {
	file, err := textfile.Read(path)
	if err != nil {
		var problems textfile.Problems
		problems.Add(nil, 0, err)
		return nil, problems
	}
	return Parse(file, reading)
}

// Parse is Read for a file that is decoded already.
func Parse(file *textfile.File, reading Reading) (*Source, textfile.Problems) {
	source := &Source{File: file, Form: formOf(file)}
	var problems textfile.Problems
	switch source.Form {
	case Config:
		problems = source.readConfig(reading)
	case Feature:
		problems = source.readFeature(reading)
	case YAML:
		var s *scenarios.Scenario
		s, problems = yamlform.Read(file, reading.Scripts)
		source.Scenarios = []*scenarios.Scenario{s}
	case Script:
		problems = source.readScript()
	case Manifest:
		_, _, err := catalog.ReadManifest(file.Name, reading.fallback())
		problems.Add(file, 0, err)
	case Rubric:
	case Declaration:
		var err error
		source.Assignment, err = catalog.Open(file.Name)
		problems.Add(file, 0, err)
	}
	if (reading.Once || reading.Checkpoint) && (source.Form == Feature || source.Form == YAML) {
		problems.Add(file, 0, textfile.Hintf("say it in the file instead", "--once and --checkpoint are for configs"))
	}
	if problems.Err() != nil {
		return nil, problems
	}
	return source, problems
}

func (s *Source) readConfig(reading Reading) (problems textfile.Problems) {
	a, err := config.Detect(s.File, catalog.All())
	if err != nil {
		problems.Add(s.File, 0, err)
		return problems
	}
	reading.Scripts.NoClients = reading.Checkpoint
	scenario, problems := config.Load(s.File, a, reading.Scripts)
	if scenario == nil {
		return problems
	}
	for i := range scenario.Clients {
		scenario.Clients[i].Loop = !reading.Once
	}
	if reading.Checkpoint && a.CheckpointClients != nil {
		scenario.Clients = a.CheckpointClients(scenario)
		scenario.Tags = []string{checkpointTag}
	}
	s.Scenarios = []*scenarios.Scenario{scenario}
	return problems
}

func (s *Source) readFeature(reading Reading) (problems textfile.Problems) {
	suite, err := steps.Load([]*textfile.File{s.File}, reading.fallback(), reading.Scripts.Dir)
	if err != nil {
		problems.Add(s.File, 0, err)
		return problems
	}
	for _, c := range suite.Cases {
		s.Scenarios = append(s.Scenarios, c.Scenario)
	}
	s.suite = suite
	return suite.Problems()
}

// readScript takes the dialect in which the fewest lines are wrong.
func (s *Source) readScript() (fewest textfile.Problems) {
	for _, a := range catalog.All() {
		steps, problems := config.ParseScript(s.File, a)
		if s.Assignment == nil || cmp.Or(problems.Errors()-fewest.Errors(), len(s.Steps)-len(steps)) < 0 {
			s.Assignment, s.Steps, fewest = a, steps, problems
		}
	}
	return fewest
}

// Find returns a file as it is, and for a folder the files below it that are meant for Boneyard.
func Find(root string) ([]string, error) {
	return textfile.Find(root, func(path string) bool {
		file, err := textfile.Read(path)
		// A handout may show a config as an example.
		if err != nil || strings.EqualFold(filepath.Ext(path), ".md") {
			return steps.IsFeature(path)
		}
		switch formOf(file) {
		case Feature:
			return steps.IsFeature(path)
		case YAML:
			return yamlform.IsYAML(path) && yamlform.IsScenario(file)
		case Config:
			_, err := config.Detect(file, catalog.All())
			return err == nil
		case Script:
			script := &Source{File: file}
			return script.readScript().Errors() < len(script.Steps)
		default:
			return true
		}
	})
}
