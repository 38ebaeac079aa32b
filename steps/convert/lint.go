package convert

import (
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/scenarios/trial"
	"github.com/boneyard/boneyard/scenarios/yamlform"
)

// Describe says in a line what the file is, and then explains its schedules.
func (s *Source) Describe() []string {
	switch s.Form {
	case Script:
		return []string{fmt.Sprintf("%s client script, %s", s.Assignment.Title, textfile.Count(len(s.Steps), "step"))}
	case Declaration:
		a := s.Assignment
		return append([]string{"the assignment " + a.Name + ", whose clients can ask for:"}, "  "+strings.Join(a.Requests.Examples, "; "))
	case Manifest, Rubric:
		return []string{string(s.Form)}
	default:
	}
	var lines []string
	if s.Form == Feature {
		lines = append(lines, "feature, "+textfile.Count(len(s.Scenarios), "scenario"))
	}
	for _, scenario := range s.Scenarios {
		a, _ := catalog.Find(scenario.Assignment)
		line, indent := fmt.Sprintf("%s %s", a.Title, s.Form), "  "
		if s.Form == Feature {
			line, indent = "  "+scenario.Name, "    "
		}
		lines = append(lines, fmt.Sprintf("%s: %s, %s, %s", line, textfile.Count(len(scenario.Servers), "server"),
			textfile.Count(len(scenario.Clients), "client"), textfile.Count(len(scenario.Schedule), "slot")))
		for _, remark := range append(a.Explain(scenario), assignment.Pacing(scenario)...) {
			lines = append(lines, indent+remark)
		}
	}
	return lines
}

// Undue warns of the expectations that ask for more than the rules make due.
func (s *Source) Undue() textfile.Problems {
	return s.warnOf((*assignment.Assignment).Undue)
}

func (s *Source) warnOf(find func(*assignment.Assignment, *scenarios.Scenario) []error) textfile.Problems {
	switch s.Form {
	case Feature:
		return s.suite.WarnOf(find)
	case YAML:
		a, _ := catalog.Find(s.Scenarios[0].Assignment)
		return yamlform.WarnOf(s.File, find(a, s.Scenarios[0]))
	default:
		return nil
	}
}

// Toothless warns of the expectations and the scenarios that test nothing.
func (s *Source) Toothless() textfile.Problems {
	problems := s.warnOf((*assignment.Assignment).Untouched)
	for place, scenario := range s.Scenarios {
		a, _ := catalog.Find(scenario.Assignment)
		line, hint := 0, "add an operation whose answer is due"
		switch s.Form {
		case Feature:
			line = s.suite.Cases[place].Line
		case Config:
			scenario, hint = enriched(scenario, a), "give it clients and a majority that runs, or pass --checkpoint"
		default:
		}
		if trial.PassesIdle(a, scenario) {
			problems.Warn(s.File, line, textfile.Hintf(hint, "servers that do nothing would pass this scenario"))
		}
	}
	return problems
}
