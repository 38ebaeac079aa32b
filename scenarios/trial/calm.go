package trial

import (
	"cmp"
	"context"
	"strconv"
	"sync"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/runner"
)

const (
	calmSlots = 3
	// calmClient comes before the number of each client of a calm start, so that its id is no server's.
	calmClient = "99"
)

// calmStart runs some servers once without faults, before any scenario that has them. It measures their pace, and
// fills the caches of their start. It judges nothing, since one failure does not prove the next.
func (s *Session) calmStart(ctx context.Context, a *assignment.Assignment, servers []scenarios.Server) []time.Duration {
	key := a.Name
	for _, server := range servers {
		key += " " + server.ID + ":" + server.Role
	}
	start, _ := s.calmStarts.LoadOrStore(key, sync.OnceValue(func() []time.Duration {
		calm := calmScenario(a, servers)
		if calm == nil {
			return nil
		}
		return s.runner.Run(ctx, calm, a.NewDriver(calm), runner.Settings{Rank: -1}).Pauses
	}))
	return start.(func() []time.Duration)()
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
