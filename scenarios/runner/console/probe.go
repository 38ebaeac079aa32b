package console

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"google.golang.org/grpc/codes"
)

// Variant is one way of running a probe.
type Variant struct {
	Pace
	Servers []scenarios.Server
	// FirstNumber is that of a client's first request.
	FirstNumber int
}

// Probed is what a calm start has shown of how the servers answer.
type Probed[M any] struct {
	Outcome
	Manners M
	// Doubt says that the calls cannot be relied on.
	Doubt *scenarios.Finding
}

// Failure stands for a scenario that cannot be played after this probe, and shows the probe's own run. It is nil if all went well.
func (p Probed[M]) Failure() *check.Observation {
	if p.Halt == nil && p.Doubt == nil {
		return nil
	}
	failure := &check.Observation{Run: p.Run, Scenario: p.Played, Stop: p.Doubt, IsCalmStart: true}
	// Each result takes the messages out of its history.
	failure.History = new(*p.History)
	return failure
}

// Probe is the calm start of console mode. It tries the guessed calls, so that a wrong guess is never taken for a wrong
// protocol. It uses the course's usual servers, or a scenario's own if the submission cannot start those.
func Probe[M any](a Attempt, name string, usual, own []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	a.mu.Lock()
	defer a.mu.Unlock()
	probed := probeOnce(a, name, usual, play)
	if didNotRun(probed.Halt) && !slices.Equal(usual, own) {
		probed = probeOnce(a, name, own, play)
	}
	return probed
}

func probeOnce[M any](a Attempt, name string, servers []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	forAll := fmt.Sprint(name, servers)
	forSameCare := fmt.Sprint(forAll, a.Settings.Careful)
	probed, isKnown := cmp.Or(a.probes[forAll], a.probes[forSameCare]).(Probed[M])
	if isKnown {
		return probed
	}
	probed = tryVariants(a, servers, play)
	probed.Doubt = cmp.Or(doubtOf(probed.Outcome, a.Manifest.Drafted), probed.Doubt)
	switch {
	case probed.Halt == nil, probed.Doubt != nil:
		a.probes[forAll] = probed
	case probed.Halt.Is(evidence.NotListening, evidence.NotLaunched, evidence.NeverInTime):
		// Any other failure takes little time, so each scenario gets starts of its own.
		a.probes[forSameCare] = probed
	}
	return probed
}

func didNotRun(halt *evidence.Halt) bool {
	return halt.IsOfProcess() || halt.Is(evidence.NotLaunched)
}

// tryVariants reports the first failure, unless a variant works.
func tryVariants[M any](a Attempt, servers []scenarios.Server, play func(Variant) Probed[M]) Probed[M] {
	// What it shows must not depend on which attempt came first.
	a.Settings.Careful = false
	try := func(habits Habits, firstNumber int) Probed[M] {
		return play(Variant{Pace: a.Pace(habits), Servers: servers, FirstNumber: firstNumber})
	}
	first := findStart(a.Project, func(habits Habits) Probed[M] { return try(habits, 1) })
	if !first.Halt.Is(evidence.Overdue) || first.Halt.Status == codes.Unimplemented.String() {
		return first
	}
	fromZero := try(first.Habits, 0)
	if fromZero.Failure() == nil {
		return fromZero
	}
	first.Habits.NeedsCourseSlots = true
	return try(first.Habits, 1)
}

// findStart tries each way to start the servers until they stay up. If none does, it gives the one that got furthest.
// Only the first probe searches, since a way does not depend on the servers.
func findStart[M any](p *Project, try func(Habits) Probed[M]) (best Probed[M]) {
	if p.found != nil {
		return mendStart(p, *p.found, try)
	}
	for place := range p.Manifest.Starts {
		probed := mendStart(p, Habits{start: place}, try)
		if place == 0 || progress(probed.Halt) > progress(best.Halt) {
			best = probed
		}
		if !best.Halt.IsFailedStart() && !best.Halt.Is(evidence.NotLaunched) {
			break
		}
	}
	p.found = &Habits{start: best.Habits.start, configs: best.Habits.configs}
	return best
}

// mendStart also tries a way with the config wherever a process has looked for one, and in another dialect.
func mendStart[M any](p *Project, habits Habits, try func(Habits) Probed[M]) Probed[M] {
	// The launcher and the two roles may each have a path of their own.
	const rounds = 3
	probed := try(habits)
	for round := 0; round < rounds && p.Manifest.Drafted && didNotRun(probed.Halt) && probed.Habits.missed != nil; round++ {
		habits.configs = slices.Concat(habits.configs, probed.Habits.missed)
		probed = try(habits)
	}
	if !probed.Halt.IsOfProcess() || !p.Manifest.CanOmitSlots() {
		return probed
	}
	habits.NeedsSuspicions = true
	other := try(habits)
	if didNotRun(other.Halt) {
		return probed
	}
	return other
}

// progress ranks how far a start has come.
func progress(halt *evidence.Halt) int {
	switch {
	case halt.Is(evidence.NotLaunched):
		return 0
	case halt.IsFailedStart():
		return 1
	}
	return 2
}

// Notes says what a calm start has found that the manifest does not say first.
func (h Habits) Notes() (notes []string) {
	if h.start > 0 {
		notes = append(notes, fmt.Sprintf("The servers were started by alternative %d of submission.yaml.", h.start))
	}
	if h.configs != nil {
		notes = append(notes, "The config was also written to "+textfile.List(h.configs, "and")+", where the submission has looked for one.")
	}
	return notes
}
