package convert

import (
	"fmt"
	"strings"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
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
	case Manifest:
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
		for _, remark := range a.Explain(scenario) {
			lines = append(lines, indent+remark)
		}
	}
	return lines
}

// Undue warns of the expectations that ask for more than the rules make due.
func (s *Source) Undue() textfile.Problems {
	switch s.Form {
	case Feature:
		return s.suite.Undue()
	case YAML:
		return yamlform.Undue(s.File, s.Scenarios[0])
	default:
		return nil
	}
}
