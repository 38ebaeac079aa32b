package trial

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/calls"
	"github.com/boneyard/boneyard/scenarios/internal/evidence"
	"github.com/boneyard/boneyard/scenarios/runner"
)

const (
	calmSlots = 3
	// calmClient comes before the number of each client of a calm start, so that its id is no server's.
	calmClient = "99"
)

// calm is what a calm start has taught.
type calm struct {
	pauses     []time.Duration
	translator *calls.Translator
	// confirmed lists the guesses at the submission's calls that it has borne out.
	confirmed []string
	// unfit is set if the manifest's calls do not fit the submission's .proto.
	unfit *evidence.Halt
}

// calmStart runs some servers once without faults, before any scenario that has them. It measures their pace, and
// fills the caches of their start. It fails no scenario, since one failure does not prove the next.
func (s *Session) calmStart(ctx context.Context, a *assignment.Assignment, servers []scenarios.Server) calm {
	key := a.Name
	for _, server := range servers {
		key += " " + server.ID + ":" + server.Role
	}
	start, _ := s.calmStarts.LoadOrStore(key, sync.OnceValue(func() calm {
		if a.Contract != nil && a.Contract.Operations != nil {
			return s.tryCalls(ctx, a, servers)
		}
		scenario := calmScenario(a, servers)
		if scenario == nil {
			return calm{}
		}
		return calm{pauses: s.runner.Run(ctx, scenario, a.NewDriver(scenario), runner.Settings{Rank: -1}).Pauses}
	}))
	return start.(func() calm)()
}

// tryCalls is the calm start of a course's own assignment. It also tries the guesses at a submission's own .proto, which hold if the run passes.
func (s *Session) tryCalls(ctx context.Context, a *assignment.Assignment, servers []scenarios.Server) calm {
	submission := s.runner.Submission
	translator, err := calls.ReadProtos(submission.Dir).Translate(submission.Manifest, submission.Calls, a.Contract.Operations)
	if err != nil {
		return calm{unfit: &evidence.Halt{Kind: evidence.WrongCalls, Error: err.Error()}}
	}
	scenario := everyExample(a, servers)
	if scenario == nil {
		return calm{translator: translator}
	}
	var last check.Observation
	// A submission may serve the course's .proto without holding a copy, and a machine may disturb one run.
	for _, tried := range []*calls.Translator{translator, translator.WithoutGuesses(), translator} {
		last = a.Observe(scenario, s.runner.Run(ctx, scenario, a.NewDriver(scenario), runner.Settings{Rank: -1, Translator: tried}))
		if last.Guesses == nil || last.Halt == nil && last.Breaches == nil {
			return calm{pauses: last.Pauses, translator: tried, confirmed: last.Guesses}
		}
	}
	return calm{pauses: last.Pauses, translator: translator}
}

// observe makes one run with what the calm start has taught.
func (s *Session) observe(ctx context.Context, a *assignment.Assignment, played *scenarios.Scenario, c calm, settings runner.Settings) check.Observation {
	if c.unfit != nil {
		return check.Observation{Run: evidence.Run{Halt: c.unfit}}
	}
	settings.Pauses = c.pauses
	settings.Translator = c.translator
	run := s.runner.Run(ctx, played, a.NewDriver(played), settings)
	run.Guesses = slices.DeleteFunc(run.Guesses, func(guess string) bool { return slices.Contains(c.confirmed, guess) })
	return a.Observe(played, run)
}

// everyExample has one client ask for each of the assignment's examples. It is nil if the servers cannot take them.
func everyExample(a *assignment.Assignment, servers []scenarios.Server) *scenarios.Scenario {
	b := a.NewBuilder()
	var err error
	for _, server := range servers {
		err = cmp.Or(err, b.AddServer(server.ID, server.Role, ""))
	}
	for place, example := range a.Requests.Examples {
		request, unreadable := a.Requests.Parse(example)
		err = cmp.Or(err, unreadable, b.Pin(1+min(place, calmSlots-1), assignment.Pinned{Client: calmClient, Request: request}))
	}
	scenario, invalid := b.Finish()
	if err != nil || invalid != nil {
		return nil
	}
	return scenario
}

// calmScenario asks in each slot for the first of the assignment's examples that these servers can take. It is nil if there is none.
func calmScenario(a *assignment.Assignment, servers []scenarios.Server) *scenarios.Scenario {
	for _, example := range a.Requests.Examples {
		b := a.NewBuilder()
		request, err := a.Requests.Parse(example)
		for _, server := range servers {
			err = cmp.Or(err, b.AddServer(server.ID, server.Role, ""))
		}
		for slot := 1; slot <= calmSlots && err == nil; slot++ {
			err = b.Pin(slot, assignment.Pinned{Client: calmClient + strconv.Itoa(slot), Request: request})
		}
		calm, invalid := b.Finish()
		if err == nil && invalid == nil {
			return calm
		}
	}
	return nil
}
