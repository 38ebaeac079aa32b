package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/timing"
)

const (
	// A failure before any answer is confirmed by maxStartFailures runs. One is not enough, as it could be the machine's doing.
	maxStartFailures = 2
	// A bug that one opening sets off, such as a read of a missing key, must not cost the scenarios with other openings.
	// So the rest are given up only if maxOpenings different ones fail, or if no client had asked for anything.
	maxOpenings = 3
)

// startRecord is what the runs with one set of servers have shown. A submission that cannot start five
// servers, or its bank, may still do well with others.
type startRecord struct {
	answered bool
	// failures counts runs by their opening, which is what the clients had asked for.
	failures map[string]int
	// cause is set, and givenUp closed, once the rest need not be tried.
	cause   *scenarios.Finding
	givenUp chan struct{}
	// underWay holds the runs that have begun and not ended.
	underWay []*run
}

func (s *Submission) startsWith(scenario *scenarios.Scenario) *startRecord {
	key := fmt.Sprint(scenario.Servers)
	if s.starts == nil {
		s.starts = map[string]*startRecord{}
	}
	if s.starts[key] == nil {
		s.starts[key] = &startRecord{failures: map[string]int{}, givenUp: make(chan struct{})}
	}
	return s.starts[key]
}

// knownStartFailure returns why a scenario need not be tried, or nil.
func (s *Submission) knownStartFailure(scenario *scenarios.Scenario) *scenarios.Finding {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(scenario)
	if v.answered || v.cause == nil {
		return nil
	}
	finding := *v.cause
	finding.Message = scenarios.NotTried + ", because these servers failed in other scenarios before they gave any answer. " + finding.Message
	return &finding
}

// outset is how a run began. Its weight is the number of runs for which its failure counts.
type outset struct {
	answered, early bool
	opening         string
	weight          int
}

func (s *Submission) recordStart(scenario *scenarios.Scenario, halt *scenarios.Finding, o outset) {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(scenario)
	switch {
	case halt == nil || o.answered:
		v.answered = true
	case halt.Verdict == scenarios.Fail && o.early && v.cause == nil:
		v.failures[o.opening] += o.weight
		if v.isHopeless() {
			cause := *halt
			v.cause = &cause
			close(v.givenUp)
		}
	}
}

func (v *startRecord) isHopeless() bool {
	confirmed := 0
	for _, failures := range v.failures {
		if failures >= maxStartFailures {
			confirmed++
		}
	}
	return v.failures[""] >= maxStartFailures || confirmed >= maxOpenings
}

func openingOf(h *scenarios.History) string {
	var requests []string
	for _, op := range h.Operations {
		if op.Origin == scenarios.FromClient {
			requests = append(requests, op.Text)
		}
	}
	return strings.Join(requests, "\n")
}

// weightOf lets a failure that slowness could explain count only with its careful second run.
func (o Options) weightOf(halt *scenarios.Finding) int {
	switch {
	case o.Careful, halt != nil && strings.HasPrefix(halt.Detail, timing.NotImplemented):
		return maxStartFailures
	case halt != nil && timing.Explains(*halt) && !o.Hasty:
		return 0
	}
	return 1
}

// endedEarly says whether a run ended before anything had gone wrong around the submission.
func endedEarly(s *scenarios.Scenario, h *scenarios.History) bool {
	return len(h.SlotStarts) == 0 || len(h.SlotStarts) == 1 && beginsCalmly(s)
}

func beginsCalmly(s *scenarios.Scenario) bool {
	return s.Schedule.At(1).Equal(scenarios.Slot{}) && !s.Disturbed(1) &&
		!slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return server.StartSlot > 0 })
}

// trialOf gives a function that says whether another run is about to show if these servers answer at all.
// It would be a waste to start them again meanwhile.
func (s *Submission) trialOf(scenario *scenarios.Scenario) (isOnTrial func() bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(scenario)
	return func() bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		return !v.answered && v.cause == nil && slices.ContainsFunc(v.underWay, (*run).isTrial)
	}
}

func (r *run) isTrial() bool {
	isTrial := true
	h := &r.recorder.history
	r.recorder.locked(func() { isTrial = endedEarly(r.scenario, h) && !hasAnswers(h) && openingOf(h) == "" })
	return isTrial && !r.idleness.passesTime.Load()
}

func (r *run) joinTrial() (leave func()) {
	s := r.submission
	s.mu.Lock()
	defer s.mu.Unlock()
	v := s.startsWith(r.scenario)
	v.underWay = append(v.underWay, r)
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		v.underWay = slices.DeleteFunc(v.underWay, func(other *run) bool { return other == r })
	}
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
