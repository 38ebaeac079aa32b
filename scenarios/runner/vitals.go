package runner

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
)

// deadAfter so many runs without a sign of life, the rest are not tried. One is not enough, as it
// could be the machine's doing.
const deadAfter = 2

// vitals is what the runs with one set of servers have shown. A submission that cannot start five
// servers, or its bank, may still do well with others.
type vitals struct {
	alive    bool
	failures int
	last     scenarios.Finding
}

func (s *Submission) vitalsFor(scenario *scenarios.Scenario) *vitals {
	key := fmt.Sprint(scenario.Servers)
	if s.vitals == nil {
		s.vitals = map[string]*vitals{}
	}
	if s.vitals[key] == nil {
		s.vitals[key] = &vitals{}
	}
	return s.vitals[key]
}

// lifeless returns why a scenario need not be tried, or nil.
func (s *Submission) lifeless(scenario *scenarios.Scenario) *scenarios.Finding {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.vitalsFor(scenario)
	if v.alive || v.failures < deadAfter {
		return nil
	}
	finding := v.last
	finding.Message = "Not tried, because the submission has never got going. " + finding.Message
	return &finding
}

// takeVitals counts a run that failed early, before any answer, as so many runs.
func (s *Submission) takeVitals(scenario *scenarios.Scenario, halt *scenarios.Finding, answered, early bool, weight int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch v := s.vitalsFor(scenario); {
	case halt == nil || answered:
		v.alive = true
	case halt.Verdict == scenarios.Fail && early && weight > 0:
		v.failures, v.last = v.failures+weight, *halt
	}
}

// weightOf lets a failure that slowness could explain count only with its careful second run.
func (o Options) weightOf(halt *scenarios.Finding) int {
	switch {
	case o.Careful:
		return 2
	case halt != nil && timing.Explains(*halt) && !o.Hasty:
		return 0
	}
	return 1
}

// endedEarly says whether a run ended before anything had gone wrong around the submission.
func endedEarly(s *scenarios.Scenario, h *scenarios.History) bool {
	calm := s.Schedule.At(1).Equal(scenarios.Slot{}) && !s.Disturbed(1) &&
		!slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 })
	return len(h.SlotStarts) == 0 || len(h.SlotStarts) == 1 && calm
}
