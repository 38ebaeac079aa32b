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
	hang       evidence.Hang
	translator *calls.Translator
	// confirmed lists the guesses at the submission's calls that it has borne out.
	confirmed []string
	// unfit is set if the manifest's calls do not fit the submission's .proto.
	unfit *evidence.Halt
}

// calmStart runs some roles once without faults, before any scenario that has them. It measures their pace, and
// fills the caches of their start. It fails no scenario, since one failure does not prove the next.
func (s *Session) calmStart(ctx context.Context, a *assignment.Assignment, servers []scenarios.Server) calm {
	servers = usualServers(a, servers)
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
		s.runner.FillArchives(ctx, scenario, a.NewDriver(scenario), nil)
		run := s.runner.Run(ctx, scenario, a.NewDriver(scenario), runner.Settings{Rank: -1, IsCalmStart: true})
		return calm{pauses: run.Pauses, hang: run.Hang}
	}))
	return start.(func() calm)()
}

// usualServers has the usual ids, and three of a role at most, so that scenarios share their calm starts. That needs roles
// which can have any size.
func usualServers(a *assignment.Assignment, servers []scenarios.Server) (usual []scenarios.Server) {
	const most = 3
	given, places := scenarios.Scenario{Servers: servers}, map[string]int{}
	for _, role := range a.Roles {
		if role.Sizes != nil {
			return servers
		}
		for range min(most, len(given.Group(role.Name))) {
			usual = append(usual, scenarios.Server{ID: role.ID(places[role.Prefix]), Role: role.Name})
			places[role.Prefix]++
		}
	}
	return usual
}

// tryCalls is the calm start of a course's own assignment. It also tries the guesses at a submission's own .proto, which hold if the run passes.
func (s *Session) tryCalls(ctx context.Context, a *assignment.Assignment, servers []scenarios.Server) calm {
	submission := s.runner.Submission
	translators, err := calls.ReadProtos(submission.Dir).Translators(submission.Manifest, submission.Calls, a.Contract.Operations)
	if err != nil {
		return calm{unfit: &evidence.Halt{Kind: evidence.WrongCalls, Error: err.Error()}}
	}
	scenario, best := probeScenario(a, servers), calm{translator: translators[0]}
	if len(translators) > 1 {
		// A machine may disturb one run.
		translators = append(translators, translators[0])
	}
	if scenario != nil {
		s.runner.FillArchives(ctx, scenario, a.NewDriver(scenario), translators[0])
	}
	hasAnswers := false
	for i := 0; i < len(translators) && scenario != nil; i++ {
		o := a.Observe(scenario, s.runner.Run(ctx, scenario, a.NewDriver(scenario), runner.Settings{Rank: -1, IsCalmStart: true, Translator: translators[i]}))
		tried := calm{pauses: o.Pauses, hang: o.Hang, translator: translators[i]}
		if o.Hang.AtStart {
			return tried
		}
		if o.Halt == nil && o.Breaches == nil {
			tried.confirmed = translators[i].BorneOut(o.Guesses)
			return tried
		}
		if !hasAnswers && o.History != nil && slices.ContainsFunc(o.History.Operations, isWellAnswered) {
			best = tried
			hasAnswers = true
		}
	}
	return best
}

func isWellAnswered(op *scenarios.Operation) bool {
	return op.First() != nil && op.First().Flaw == ""
}

// observe makes one run with what the calm start has taught.
func (s *Session) observe(ctx context.Context, a *assignment.Assignment, played *scenarios.Scenario, c calm, settings runner.Settings) check.Observation {
	if c.unfit != nil {
		return check.Observation{Run: evidence.Run{Halt: c.unfit}}
	}
	settings.Pauses = c.pauses
	settings.Hang = c.hang
	settings.Translator = c.translator
	run := s.runner.Run(ctx, played, a.NewDriver(played), settings)
	run.Guesses = slices.DeleteFunc(run.Guesses, func(guess string) bool { return slices.Contains(c.confirmed, guess) })
	o := a.Observe(played, run)
	if c.hang.AtStart && o.Halt != nil {
		o.Remarks = append(o.Remarks, "A first run without faults gave these servers the full time to start, and all of one role hung. So this run gave them a tenth of it.")
	}
	return o
}

// probeScenario has one client ask for each of the assignment's probes. It is nil if the servers cannot take them.
func probeScenario(a *assignment.Assignment, servers []scenarios.Server) *scenarios.Scenario {
	b := a.NewBuilder()
	var err error
	for _, server := range servers {
		err = cmp.Or(err, b.AddServer(server.ID, server.Role, ""))
	}
	for place, probe := range a.Contract.Probes {
		request, unreadable := a.Requests.Parse(probe)
		err = cmp.Or(err, unreadable, b.Pin(1+place*calmSlots/len(a.Contract.Probes), assignment.Pinned{Client: calmClient, Request: request}))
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
