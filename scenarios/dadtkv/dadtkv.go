// Package dadtkv is the harness's side of DADTKV, a transactional key-value store whose transaction
// managers get leases from lease managers: its dialect, its client, what is due when, and its rules.
package dadtkv

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/dadtkvpb"
)

const (
	title = "DADTKV"
	tm    = "tm"
	lm    = "lm"
)

var roles = []assignment.Role{
	{Name: tm, Noun: "transaction manager", Word: "T", Prefix: "TM",
		Services: []string{dadtkvpb.TransactionManager_ServiceDesc.ServiceName, dadtkvpb.Inspection_ServiceDesc.ServiceName}},
	{Name: lm, Noun: "lease manager", Word: "L", Prefix: "LM",
		Services: []string{dadtkvpb.LeaseManager_ServiceDesc.ServiceName, dadtkvpb.Inspection_ServiceDesc.ServiceName}},
}

// Assignment is DADTKV.
var Assignment = assignment.Define(
	assignment.Core{
		Name: "dadtkv", Title: title, Roles: roles, Failures: assignment.Failures{Crashes: true}, NewDriver: newDriver,
		Requests: assignment.Requests{
			Examples: []string{"read x and write y=1", "write x=1, y=2 at TM2", "status"},
			Parse:    assignment.Addressed(parseRequest), Phrase: phrase, Admit: admit,
			Results: []string{outcomeField, valuesField}, ParseResult: parseResult,
		},
		Rules: []check.Rule{
			check.WellFormed, oneListPerEpoch, epochsAreSound, commitsHadMajority, commitsHadLeases, serializable, closingReadsCommit,
			abortsHadReason, commitsHadChains, epochsHadChains,
		},
	},
	assignment.Words{Example: example, Hints: hints, Kinds: kinds, Remarks: remarks},
	assignment.Lint{Validate: validate, MustAnswer: mustAnswer},
	assignment.Configs{Dialect: dialect, CheckpointClients: leaseSeekers},
	assignment.ConsoleMode{Play: playOnConsoles, Fits: fitsEveryConsole, ReplyGroups: replyGroups, Calls: operations},
	assignment.Search{Runs: 36, Workload: workload, Universal: func(*scenarios.Scenario) []scenarios.Expectation {
		return []scenarios.Expectation{{Kind: SortedEpochs}}
	}},
	assignment.Histories{Read: readOperation, Rules: []check.Rule{serializable}},
	assignment.Subject(subject),
)

const example = `  Scenario: A holder and the leader crash in the same slot
    Given 3 transaction managers and 3 lease managers
    And the schedule:
      | slot | crashed  | suspected |
      | 1-2  |          |           |
      | 3    | TM1, LM1 | TM1, LM1  |
    When in slot 1 client A writes x=1, y=1
    And in slot 3 client B writes x=2
    Then the final value of x is 2
    And the final value of y is 1
`

// subject lets a checkpoint scenario run a submission's lease managers under the reference's
// transaction managers.
func subject(s *scenarios.Scenario) string {
	if slices.Contains(s.Tags, "@checkpoint") {
		return lm
	}
	return tm
}

func validate(s *scenarios.Scenario) error {
	return cmp.Or(assignment.OnlyCrashes(s, title, roles), assignment.SentOnce(s, title))
}

func admit(s *scenarios.Scenario, request scenarios.Request) error {
	if request.Op == statusOp && request.At != "" {
		return textfile.Hintf("leave out the server", "a status request goes to every server")
	}
	return assignment.AtOneOf(s, roles[0], request)
}

func remarks(s *scenarios.Scenario, slot int) (clauses []string) {
	for _, role := range roles {
		alive, majority := s.Living(slot, role.Name)
		switch group := s.Group(role.Name); {
		case !majority:
			clauses = append(clauses, fmt.Sprintf("the %ss have no majority (%d of %d alive)", role.Noun, len(alive), len(group)))
		case role.Name == lm && !slices.ContainsFunc(alive, func(id string) bool { return s.Leader(slot, id) == id }):
			clauses = append(clauses, fmt.Sprintf("the first lease manager, %s, has crashed, and there is no new leader: no live lease manager suspects all the managers listed before it", group[0]))
		}
	}
	return clauses
}
