package dadtkv

import (
	"fmt"

	"github.com/boneyard/boneyard/scenarios"
)

// maxSeekingSlots keeps the feature of a long config short.
const maxSeekingSlots = 24

// leaseSeekers give the lease managers work in the first two slots after each change of the schedule. All live transaction managers
// then write one new key at once, so each needs a lease, and all must learn one order of those.
func leaseSeekers(s *scenarios.Scenario) (clients []scenarios.Client) {
	var slots []int
	for _, span := range s.Schedule.Runs() {
		for slot := span.First; slot <= min(span.Last, span.First+1) && len(slots) < maxSeekingSlots; slot++ {
			slots = append(slots, slot)
		}
	}
	for place, manager := range s.Group(tm) {
		client := scenarios.Client{ID: "C" + manager}
		for s.Server(client.ID) != nil {
			client.ID = "C" + client.ID
		}
		for _, slot := range slots {
			request, _ := (&transaction{writes: []write{{fmt.Sprint("k", slot), int64(place + 1)}}}).request()
			if s.Running(slot, manager) {
				client.Steps = append(client.Steps, scenarios.Step{Request: request.To(manager), Slot: slot, Turn: 1})
			}
		}
		if client.Steps != nil {
			clients = append(clients, client)
		}
	}
	return clients
}
