// Package chimera is the harness's side of Chimera, a bank without a leader whose nodes survive a kill.
package chimera

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/chimerapb"
)

const (
	title = "Chimera"
	node  = "node"
)

var roles = []assignment.Role{{Name: node, Noun: "Chimera node", Word: "chimera", Services: []string{chimerapb.Chimera_ServiceDesc.ServiceName}}}

// Assignment is Chimera.
var Assignment = assignment.Define(
	assignment.Core{
		Name: "chimera", Title: title, Roles: roles, NumericIDs: true, Failures: assignment.Failures{Crashes: true, Restarts: true}, NewDriver: newDriver,
		Requests: assignment.Requests{
			Examples: []string{"deposit 10.5", "withdraw 10 at 2", "balance"},
			Parse:    parseRequest, Phrase: ledger.Phrase,
			Admit: func(s *scenarios.Scenario, request scenarios.Request) error {
				return assignment.AtOneOf(s, roles[0], request)
			},
			Results: []string{ledger.ValueField, ledger.BalanceField}, ParseResult: ledger.ParseBalance,
		},
		Rules: []check.Rule{check.WellFormed, answersHadMajority, ledger.Linearizable, positionsFollowTime, onlyDepositsShare, answersHadChains},
	},
	assignment.Words{Example: example, Hints: hints, Kinds: kinds, Sentences: []assignment.Sentence{ledger.FinalBalanceSentence}, Remarks: remarks},
	assignment.Lint{Validate: validate, MustAnswer: mustAnswer},
	assignment.Configs{Dialect: config.CrashDialect(parseRequest, "deposit 25.5\nwithdraw 10\nbalance\nwait 1000 ms\n")},
	assignment.Search{Runs: 20, Workload: workload},
	assignment.Histories{Read: ledger.ReadOperation, Rules: []check.Rule{ledger.Linearizable}},
)

const example = `  Scenario: Each node is down once
    Given 3 Chimera nodes
    And the schedule:
      | slot | crashed |
      | 1    | 1       |
      | 2    | 2       |
      | 3    | 3       |
    When in slot 1 client 7 deposits 12.5 at 2
    And in slot 2 client 7 deposits 1 at 3
    And in slot 3 client 7 withdraws 2.25 at 1
    Then the final balance is 11.25
`

var parseRequest = assignment.Addressed(func(text string) (scenarios.Request, error) {
	if strings.EqualFold(strings.TrimSpace(text), "balance") {
		text = ledger.Read
	}
	request, known, err := ledger.ParseRequest(text)
	switch {
	case !known:
		err = textfile.Unknown("operation", text, []string{"deposit 10", "withdraw 10", "balance", "deposit 10 at 2"})
	case err == nil && request.Args[ledger.AccountField] != "":
		err = errOneAccount
	}
	return request, err
})

var errOneAccount = textfile.Hintf(`leave it out; "at 2" names a node`, "%s has one account, without a name", title)

func validate(s *scenarios.Scenario) error {
	return cmp.Or(assignment.OnlyCrashes(s, title, roles), assignment.SentOnce(s, title))
}

func remarks(s *scenarios.Scenario, slot int) []string {
	if alive, majority := s.Living(slot, node); !majority {
		return []string{fmt.Sprintf("there is no majority (%d of %d alive)", len(alive), len(s.Servers))}
	}
	return nil
}

func workload(s *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	// Some runs have little but deposits, which can be merged.
	deposits := []int{45, 85}[random.IntN(2)]
	// Some have more digits than 53 bits hold.
	whole, fraction := 500, 10
	if random.IntN(4) == 0 {
		whole, fraction = 1e9, 1e8
	}
	return func(int) scenarios.Request {
		op := []string{ledger.Withdraw, ledger.Read}[random.IntN(2)]
		if random.IntN(100) < deposits {
			op = ledger.Deposit
		}
		request, _ := ledger.NewRequest(op, "", fmt.Sprint(1+random.IntN(whole), ".", random.IntN(fraction)))
		return request.To(s.Servers[random.IntN(len(s.Servers))].ID)
	}
}

var hints = map[string]string{
	"contract": `Money is an exact decimal with a point, such as "10.5". A refused withdrawal has value "0". Positions count from 1.`,
	"majority": "Every operation, including a balance query, must get its position from a Paxos run with a majority of all nodes.",
	"linearizable": "All nodes must execute the same log. Write each promise and vote to disk before you send it. A proposer adopts the " +
		"value with the highest ballot. Merge deposits only if no value can have been chosen, even if all the nodes that have not promised " +
		"voted for it.",
	"position": "An operation takes the first position that is free when it arrives, so it comes after all operations that were answered " +
		"earlier. Only deposits may share a position.",
	"due": "When a majority of the nodes is up, an operation must be answered. Check for a proposer that stops after losing a ballot, " +
		"that waits for a node which is down, or that does not retry when a majority is up again. The pause before a retry must grow with " +
		"each refusal (backoff).",
}
