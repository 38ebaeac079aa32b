// Package commit is the harness's side of two-phase and three-phase commit. It goes by the states
// that the participants report.
package commit

import (
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/commitpb"
)

const (
	title = "Atomic commit"
	node  = "node"

	twoPhase   = "2pc"
	threePhase = "3pc"
	// vetoesField has ids between spaces.
	vetoesField  = "vetoes"
	outcomeField = "outcome"
)

var roles = []assignment.Role{{Name: node, Noun: "participant", Word: "participant", Prefix: "P", Services: []string{commitpb.Participant_ServiceDesc.ServiceName}}}

// Assignment is atomic commit.
var Assignment = assignment.Define(
	assignment.Core{
		Name: "commit", Title: title, Roles: roles, Failures: assignment.Failures{Crashes: true, Restarts: true, TrueSuspicions: true}, NewDriver: newDriver,
		Requests: assignment.Requests{
			Examples: []string{"2pc", "3pc vetoed by P2"},
			Parse:    parseRequest, Phrase: phrase, Admit: admit,
			Results: []string{outcomeField}, ParseResult: parseState,
		},
		Rules: []check.Rule{
			check.WellFormed, noStrays, eachTransaction(movesForward), eachTransaction(staysReadyAfterRestart), eachTransaction(commitHadVotes), eachTransaction(skipsNoPhase),
			eachTransaction(agrees), eachTransaction(abortHadReason), eachTransaction(commitHadChains),
		},
	},
	assignment.Words{Example: example, Hints: hints, Kinds: kinds, Remarks: remarks},
	assignment.Lint{Validate: func(s *scenarios.Scenario) error { return assignment.OnlyCrashes(s, title, roles) }, MustAnswer: mustAnswer},
	assignment.Configs{Dialect: config.CrashDialect(parseRequest, "2pc\n3pc\nwait 1000 ms\n")},
	assignment.Search{Runs: 26, Workload: workload},
)

const example = `  Scenario: A veto outlives its participant
    Given 4 participants
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P4      | P4        |
      | 3    |         |           |
    When in slot 1 client A starts three-phase commit, vetoed by P4
    Then in slot 3 the transaction of client A is ABORT at P1, P2, P3 and P4
`

var requestText = lazy.MustCompile(`(?i)^(?:starts? )?(?:(2pc|two-phase commit)|3pc|three-phase commit)(?:,? vetoed by (.+))?$`)

func newRequest(op string, vetoes []string) scenarios.Request {
	request := scenarios.Request{Op: op, Args: scenarios.Fields{}, Text: op}
	if vetoes != nil {
		request.Args[vetoesField], request.Text = strings.Join(vetoes, " "), op+" vetoed by "+textfile.List(vetoes, "and")
	}
	return request
}

func parseRequest(text string) (scenarios.Request, error) {
	match := requestText.FindStringSubmatch(strings.Join(strings.Fields(text), " "))
	switch {
	case match == nil:
		return scenarios.Request{}, textfile.Unknown("operation", text, []string{twoPhase, threePhase, "2pc vetoed by P2", "starts three-phase commit"})
	case match[1] != "":
		return newRequest(twoPhase, assignment.SplitList(match[2])), nil
	}
	return newRequest(threePhase, assignment.SplitList(match[2])), nil
}

func phrase(request scenarios.Request) string {
	return "starts " + map[string]string{twoPhase: "two", threePhase: "three"}[request.Op] + "-phase commit" + strings.Replace(request.Text[len(request.Op):], " ", ", ", 1)
}

func vetoes(request scenarios.Request) []string {
	return strings.Fields(request.Args[vetoesField])
}

func admit(s *scenarios.Scenario, request scenarios.Request) error {
	for _, id := range vetoes(request) {
		if err := assignment.AtOneOf(s, roles[0], scenarios.Request{At: id}); err != nil {
			return err
		}
	}
	return nil
}

func parseState(text string) (string, error) {
	if state := strings.ToUpper(text); commitpb.State_value[state] > 0 {
		return state, nil
	}
	return "", textfile.Unknown("state", text, stateNames)
}

func remarks(s *scenarios.Scenario, slot int) []string {
	if slices.ContainsFunc(s.Servers, func(server scenarios.Server) bool { return s.Slandered(slot, server.ID) }) {
		return []string{"a live participant is suspected, so participants may reach different decisions in three-phase commit"}
	}
	return nil
}

func workload(s *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	return func(int) scenarios.Request {
		var against []string
		if random.IntN(6) == 0 {
			against = []string{s.Servers[random.IntN(len(s.Servers))].ID}
		}
		return newRequest([]string{twoPhase, threePhase, threePhase}[random.IntN(3)], against)
	}
}

var hints = map[string]string{
	"contract": "Run answers COMMIT or ABORT. Watch reports the states of transactions that a client has asked for.",
	"forward": "Write a state to disk before you report it or act on it. A decision must never change. Do not start a transaction again " +
		"if its serial is already known, even after a restart.",
	"votes": "No participant may commit before every participant has voted to commit. A missing vote counts as a vote to abort. A " +
		"participant must report READY before it votes, and must report PRECOMMIT before it acknowledges the precommit.",
	"agreement": "A participant that has voted to commit must not decide by itself, neither on a timeout nor after a restart in READY or " +
		"PRECOMMIT. It must ask its peers. A participant that tells a peer that it has not voted must abort. A new coordinator must ignore " +
		"the states of participants that have restarted.",
	"abort": "A transaction must commit if every participant is up, none is suspected and none vetoes it. The timeout is three slots.",
	"due": "A participant must ask its peers for the decision when it suspects the coordinator, after a restart, and on a timeout. In " +
		"three-phase commit, the first participant that has not crashed becomes the new coordinator.",
}
