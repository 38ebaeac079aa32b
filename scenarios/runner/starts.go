package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
)

// After maxStartFailures runs without any answer, the rest are not tried. One is not enough, as it
// could be the machine's doing.
const maxStartFailures = 2

// startRecord is what the runs with one set of servers have shown. A submission that cannot start five
// servers, or its bank, may still do well with others.
type startRecord struct {
	answered bool
	failures int
	last     scenarios.Finding
	// givenUp is closed at maxStartFailures.
	givenUp chan struct{}
}

func (s *Submission) startsWith(scenario *scenarios.Scenario) *startRecord {
	key := fmt.Sprint(scenario.Servers)
	if s.starts == nil {
		s.starts = map[string]*startRecord{}
	}
	if s.starts[key] == nil {
		s.starts[key] = &startRecord{givenUp: make(chan struct{})}
	}
	return s.starts[key]
}

// knownStartFailure returns why a scenario need not be tried, or nil.
func (s *Submission) knownStartFailure(scenario *scenarios.Scenario) *scenarios.Finding {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(scenario)
	if v.answered || v.failures < maxStartFailures {
		return nil
	}
	finding := v.last
	finding.Message = "Not tried, because these servers failed in other scenarios before they gave any answer. " + finding.Message
	return &finding
}

// recordStart counts a run that failed early, before any answer, as so many runs.
func (s *Submission) recordStart(scenario *scenarios.Scenario, halt *scenarios.Finding, answered, early bool, weight int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(scenario)
	switch {
	case halt == nil || answered:
		v.answered = true
	case halt.Verdict == scenarios.Fail && early && weight > 0 && v.failures < maxStartFailures:
		v.failures, v.last = v.failures+weight, *halt
		if v.failures >= maxStartFailures {
			close(v.givenUp)
		}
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

var errGivenUp = errors.New("other runs have shown that these servers give no answer")

// endIfGivenUp spares a run that is under way the wait which others have been through.
func (r *run) endIfGivenUp(ctx context.Context) {
	r.submission.mu.Lock()
	givenUp := r.submission.startsWith(r.scenario).givenUp
	r.submission.mu.Unlock()
	select {
	case <-givenUp:
	case <-ctx.Done():
		return
	}
	answered := true
	r.recorder.locked(func() { answered = hasAnswers(&r.recorder.history) })
	if !answered && r.submission.knownStartFailure(r.scenario) != nil {
		r.abort(errGivenUp)
	}
}

func hasAnswers(h *scenarios.History) bool {
	return slices.ContainsFunc(h.Operations, func(op *scenarios.Operation) bool { return op.First() != nil })
}
