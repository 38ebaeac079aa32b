package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

// stage replaces a checkpoint's bank servers with clients that elect as they would: each proposes
// its leader for every slot in turn, and makes up for the slots in which it was frozen.
func stage(s *scenarios.Scenario) *scenarios.Scenario {
	if !s.Checkpoint {
		return s
	}
	staged := *s
	staged.Servers = slices.DeleteFunc(slices.Clone(s.Servers), func(server scenarios.Server) bool { return server.Role == bank })
	staged.Schedule, staged.Clients = slices.Clone(s.Schedule), nil
	for i, state := range staged.Schedule {
		staged.Schedule[i].Frozen = slices.DeleteFunc(slices.Clone(state.Frozen), func(id string) bool { return staged.Server(id) == nil })
	}
	for _, id := range s.Group(bank) {
		client := scenarios.Client{ID: id}
		for slot, awakeIn := 1, 1; slot < s.HealingSlot(); slot++ {
			for awakeIn < slot || !s.Active(awakeIn, id) {
				awakeIn++
			}
			// The slot as turn lets all callers race for each slot, the expired ones first.
			request := swapRequest(slot, number(s.Leader(slot, id)))
			client.Steps = append(client.Steps, scenarios.Step{Request: request, Slot: awakeIn, Turn: slot})
		}
		staged.Clients = append(staged.Clients, client)
	}
	return &staged
}
