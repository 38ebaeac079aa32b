package runner

import (
	"testing"

	"github.com/boneyard/boneyard/scenarios"
)

func TestServersAreGivenUpOnlyForWhatDoesNotDependOnOneRequest(t *testing.T) {
	failed := func(opening string, weight int) outset { return outset{early: true, opening: opening, weight: weight} }
	for name, c := range map[string]struct {
		runs      []outset
		isGivenUp bool
	}{
		"no start, once":       {[]outset{failed("", 1)}, false},
		"no start, twice":      {[]outset{failed("", 1), failed("", 1)}, true},
		"one request, often":   {[]outset{failed("get a", 2), failed("get a", 2), failed("get a", 2)}, false},
		"three, not confirmed": {[]outset{failed("get a", 2), failed("get b", 2), failed("put a", 1)}, false},
		"three":                {[]outset{failed("get a", 2), failed("get b", 2), failed("put a", 2)}, true},
		"after an answer":      {[]outset{{answered: true}, failed("", 2)}, false},
		"after a fault":        {[]outset{{weight: 2}}, false},
	} {
		s, halt := &Submission{}, scenarios.Failf("due", "No answer came.")
		three, other := &scenarios.Scenario{Servers: make([]scenarios.Server, 3)}, &scenarios.Scenario{Servers: make([]scenarios.Server, 5)}
		for _, run := range c.runs {
			s.recordStart(three, &halt, run)
		}
		if (s.knownStartFailure(three) != nil) != c.isGivenUp || s.knownStartFailure(other) != nil {
			t.Errorf("%s: got %v, and %v for other servers", name, s.knownStartFailure(three), s.knownStartFailure(other))
		}
	}
}
