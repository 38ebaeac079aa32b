// Package vsync is the harness's side of virtually synchronous multicast. It goes by the views and
// deliveries that the members report.
package vsync

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/config"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api/vsyncpb"
)

const (
	title     = "Virtual synchrony"
	node      = "node"
	multicast = "multicast"
	textField = "text"
	// nothing stands for an empty list of deliveries.
	nothing = "nothing"
)

var roles = []assignment.Role{{Name: node, Noun: "group member", Word: "member", Prefix: "P", Services: []string{vsyncpb.Member_ServiceDesc.ServiceName}}}

// Assignment is virtual synchrony.
var Assignment = assignment.Define(
	assignment.Core{
		Name: "vsync", Title: title, Roles: roles, NewDriver: newDriver,
		Failures: assignment.Failures{Crashes: true, Restarts: true, TrueSuspicions: true, Survivor: true},
		Requests: assignment.Requests{
			Examples: []string{"multicast hello at P2"},
			Parse:    parseRequest,
			Phrase:   func(request scenarios.Request) string { return strings.Replace(request.Text, " ", "s ", 1) },
			Admit: func(s *scenarios.Scenario, request scenarios.Request) error {
				return assignment.AtOneOf(s, roles[0], request)
			},
			ParseResult: func(text string) (string, error) {
				return "", textfile.Hintf("a receipt has no fields", "%q is not a result", text)
			},
		},
		Rules: []check.Rule{
			check.WellFormed, ofLives(oneOrderOfViews), ofLives(deliveriesAreSound), ofLives(sendingView), ofLives(fifo), ofLives(survivorsAgree),
			ofLives(joinersGetNewViews), ofLives(deliveriesHadChains),
		},
	},
	assignment.Words{Example: example, Hints: hints, Kinds: kinds},
	assignment.Lint{Validate: validate, MustAnswer: mustAnswer},
	assignment.Configs{Dialect: config.CrashDialect(parseRequest, "multicast hello\nwait 1000 ms\n")},
	assignment.Search{Runs: 35, Workload: workload},
)

const example = `  Scenario: The two oldest members die together
    Given 4 group members
    And the schedule:
      | slot | crashed | suspected |
      | 1    |         |           |
      | 2    | P1, P2  | P1, P2    |
    When in slot 1 client A multicasts before at P1
    And in slot 2 client B multicasts after at P4
    Then in slot 2 the view is P3 and P4
    And the deliveries at P3 and P4 are before and after
`

var requestText = lazy.MustCompile(`(?i)^multicasts?\s+([\pL\pN_-]+)$`)

func newRequest(word string) scenarios.Request {
	return scenarios.Request{Op: multicast, Args: scenarios.Fields{textField: word}, Text: multicast + " " + word}
}

var parseRequest = assignment.Addressed(func(text string) (scenarios.Request, error) {
	match := requestText.FindStringSubmatch(strings.TrimSpace(text))
	if match == nil || utf8.RuneCountInString(match[1]) > 64 || slices.Contains([]string{nothing, "and", "or"}, strings.ToLower(match[1])) {
		return scenarios.Request{}, textfile.Hintf(`write "multicast hello" or "multicast hello at P2", with one word of up to 64 letters`, "%q is not an operation", text)
	}
	return newRequest(match[1]), nil
})

func validate(s *scenarios.Scenario) error {
	survivors := s.Group(node)
	for slot := 1; slot < s.HealingSlot(); slot++ {
		for _, server := range s.Servers {
			if s.Slandered(slot, server.ID) {
				return textfile.Hintf("suspect a member only while it is crashed", "%s is suspected in slot %d although it is running, but this assignment suspects only crashed members", server.ID, slot)
			}
			if server.StartSlot > 0 {
				return textfile.Hintf("list it as crashed until it joins", "%s cannot start late", server.ID)
			}
		}
		survivors = slices.DeleteFunc(survivors, func(id string) bool { return !s.Running(slot, id) })
	}
	for _, f := range s.Faults {
		survivors = slices.DeleteFunc(survivors, func(id string) bool { return f.Kind == scenarios.Crash && f.From[0] == id })
	}
	if len(survivors) == 0 && len(s.Servers) > 0 {
		return textfile.Hintf("keep at least one member that never crashes", "every member crashes at some time, and a group does not store its state on disk")
	}
	return cmp.Or(assignment.OnlyCrashes(s, title, roles), assignment.SentOnce(s, title))
}

func workload(s *scenarios.Scenario, random *rand.Rand) func(int) scenarios.Request {
	count := 0
	return func(int) scenarios.Request {
		count++
		return newRequest("m" + strconv.Itoa(count)).To(s.Servers[random.IntN(len(s.Servers))*random.IntN(3)%len(s.Servers)].ID)
	}
}

var hints = map[string]string{
	"contract": "Watch reports each view, each message that the member sends and each that it delivers, with the fields that the client gave.",
	"views": "All members must see the same views in the same order, with consecutive numbers. A new coordinator must first find out " +
		"whether the previous coordinator's view change has reached any member. Only crashed members may be removed.",
	"delivery": "A member may deliver only messages that were multicast, and each message only once. A message that the coordinator sends " +
		"again may be a duplicate of one that the member already has.",
	"sending-view": "A message belongs to the view in which it was sent. If it arrives before that view is installed, keep it until then. " +
		"If it arrives after that view has ended, drop it. Send no message between a flush and the view change.",
	"fifo": "Each sender's messages are delivered in the order in which it sent them, without gaps. This also applies during a flush.",
	"atomicity": "All members that survive a view must deliver the same messages in it. Before the view changes, the coordinator collects " +
		"the unstable messages of every member, and sends them to all members.",
	"due": "Once the crashed members are suspected, the view must change within the slot, joining members must be added, and every " +
		"message of a live member must be delivered.",
}
