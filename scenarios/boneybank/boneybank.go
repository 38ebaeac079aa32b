// Package boneybank is the harness's side of Boney Bank: its file dialect, its client, what is due
// when, and the rules that every run must keep.
package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/internal/ledger"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/boneybankpb"
)

const (
	boney = "boney"
	bank  = "bank"
)

var roles = []assignment.Role{
	{Name: boney, Noun: "Boney server", Word: "boney", Services: []string{boneybankpb.Boney_ServiceDesc.ServiceName}},
	{Name: bank, Noun: "bank server", Word: "bank", Services: []string{boneybankpb.Bank_ServiceDesc.ServiceName}},
}

var results = []string{ledger.ValueField, ledger.BalanceField}

// Assignment is Boney Bank.
var Assignment = assignment.Define(
	assignment.Core{
		Name: "boneybank", Title: "Boney Bank", Roles: roles, NumericIDs: true, Failures: assignment.Failures{Freezes: true}, NewDriver: newDriver,
		Requests: assignment.Requests{
			Examples: []string{"deposit 10.5", "withdraw 10 from alice", "read", "compareAndSwap(2, 5)"},
			Parse:    parseRequest, Phrase: phrase, Admit: admit,
			Results: results, Roles: []string{primaryRole, backupRole}, ParseResult: ledger.ParseBalance,
		},
		Rules: []check.Rule{
			check.WellFormed, check.SilentWhileFrozen,
			oneValuePerSlot, valuesWereProposed, electionsAreSound, boneyHadMajority,
			bankHadLease, bankHadMajority, ledger.Linearizable, check.EqualAnswers, ledger.MoneyIsConserved, answersHadChains,
		},
	},
	assignment.Words{Example: example, Hints: hints, Kinds: kinds, Sentences: sentences, Remarks: remarks, Leaders: primaries, Leader: "primary", LeaderRole: bank},
	assignment.Lint{Validate: validate, MustAnswer: mustAnswer},
	assignment.Configs{Dialect: dialect, Predict: predict},
	assignment.ConsoleMode{Play: playOnConsoles, Fits: fitsEveryConsole, ReplyGroups: replyGroups, Calls: operations},
	assignment.Search{Runs: 90, Workload: workload, Universal: universal},
	assignment.Histories{Read: readOperation, Rules: []check.Rule{oneValuePerSlot, ledger.Linearizable}},
	assignment.Subject(subject),
	assignment.Checkpoint{Sentence: "the bank servers only call compareAndSwap", Stage: stage},
)

const example = `  Scenario: Both leaders freeze in the same slot
    Given 3 Boney servers and 3 bank servers
    And the schedule:
      | slot | frozen | suspected |
      | 1    |        |           |
      | 2    | 1, 4   | 1, 4      |
    When in slot 1 client 7 deposits 12.5
    And in slot 2 client 8 withdraws 2.25
    Then answers are due in slots 1-2
    And the final balance is 10.25
`

// subject lets a checkpoint scenario run a submission's Boney under the reference's bank.
func subject(s *scenarios.Scenario) string {
	if s.Checkpoint || len(s.Group(bank)) == 0 || slices.Contains(s.Tags, "@checkpoint") {
		return boney
	}
	return bank
}

func validate(s *scenarios.Scenario) error {
	switch {
	case len(s.Group(boney)) == 0:
		return textfile.Hintf("add at least one", "there is no Boney server")
	case len(s.Group(bank)) == 0 && (s.Checkpoint || len(s.Clients) == 0):
		return textfile.Hintf("add bank servers, or clients that call compareAndSwap", "nothing in this scenario calls Boney")
	case s.Checkpoint && len(s.Clients) > 0:
		return textfile.Hintf("remove the clients, or let the bank servers run", "a checkpoint scenario has no clients")
	}
	for _, server := range s.Servers {
		if s.Checkpoint && server.Role == bank && server.StartSlot > 0 {
			return textfile.Hintf("freeze it instead", "bank server %s is not started at a checkpoint, so it cannot start late", server.ID)
		}
	}
	return nil
}
