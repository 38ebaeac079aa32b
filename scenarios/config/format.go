package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
)

// ProcessLines writes the servers' P lines.
func ProcessLines(roles []assignment.Role, servers []scenarios.Server) string {
	var b strings.Builder
	for _, server := range servers {
		role := roles[slices.IndexFunc(roles, func(role assignment.Role) bool { return role.Name == server.Role })]
		fmt.Fprintf(&b, "P %s %s http://%s\n", server.ID, role.Word, server.Address)
	}
	return b.String()
}

// ForProcess writes the config that a server of a run is started with. It has no F lines: a server
// learns of each slot as it begins. S counts the healing slot.
func ForProcess(s *scenarios.Scenario, roles []assignment.Role, servers []scenarios.Server) string {
	return ProcessLines(roles, servers) + fmt.Sprintf("S %d\nD %d\n", min(s.HealingSlot(), scenarios.MaxSlots), s.SlotLength.Milliseconds())
}
