// Package dadtkv is the harness's side of DADTKV, a transactional key-value store whose transaction
// managers get leases from lease managers. Its scenarios can be read and written, but not run.
package dadtkv

import (
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

const leaseManager = "lm"

var roles = []assignment.Role{
	{Name: "tm", Noun: "transaction manager", Word: "T", Prefix: "TM"},
	{Name: leaseManager, Noun: "lease manager", Word: "L", Prefix: "LM"},
}

// Assignment is DADTKV.
var Assignment = &assignment.Assignment{
	Name: "dadtkv", Title: "DADTKV", Roles: roles, Crashes: true, Dialect: dialect,

	ParseRequest: parseRequest, Phrase: phrase, Validate: validate, Remarks: remarks,
}

func validate(s *scenarios.Scenario) error {
	if s.Checkpoint || s.Unenforced {
		return textfile.Hintf("remove it", "DADTKV has neither freezes nor a checkpoint without its transaction managers")
	}
	for _, role := range roles {
		if len(s.Group(role.Name)) == 0 {
			return textfile.Hintf("add at least one; in a config, with a line P name "+role.Word+" URL", "there is no %s", role.Noun)
		}
	}
	return nil
}

func remarks(s *scenarios.Scenario, slot int) (clauses []string) {
	for _, role := range roles {
		group := s.Group(role.Name)
		alive := slices.DeleteFunc(slices.Clone(group), func(id string) bool { return !s.Running(slot, id) })
		leads := func(id string) bool {
			suspected := s.Suspects(slot, id)
			return group[slices.IndexFunc(group, func(member string) bool { return !slices.Contains(suspected, member) })] == id
		}
		switch {
		case len(alive) <= len(group)/2:
			clauses = append(clauses, fmt.Sprintf("the %ss have no majority (%d of %d alive)", role.Noun, len(alive), len(group)))
		case role.Name == leaseManager && !slices.ContainsFunc(alive, leads):
			clauses = append(clauses, fmt.Sprintf("the first lease manager, %s, has crashed, and no live one suspects all those before it", group[0]))
		}
	}
	return clauses
}
