// Package chain judges whether a server can have known what it said, by the messages that had reached it.
package chain

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Rule is the name of the rule that a missing chain breaks.
const Rule = "causality"

const hint = "A server may answer only after the other servers that it needs have confirmed, in messages sent after the request. A timeout, " +
	"an error or an old reply does not count as a confirmation. Servers may communicate only through the addresses in their own config, " +
	"and never through files or through addresses that they have sent to each other."

// Need is whom a server must have heard from.
type Need struct {
	// Count of the Group are needed, the server itself among them.
	Group []string
	Count int
	// Since is when the request was made.
	Since time.Duration
	// RoundTrip says that only the server itself had the request, so that each chain must also begin there.
	RoundTrip bool
}

// Majority is the need for a majority of a role.
func Majority(s *scenarios.Scenario, role string, since time.Duration) Need {
	group := s.Group(role)
	return Need{Group: group, Count: len(group)/2 + 1, Since: since}
}

// Check returns nil if a past meets the need, or was not followed. The deed says what the server did.
func (n Need) Check(s *scenarios.Scenario, past scenarios.Past, deed string, args ...any) *scenarios.Finding {
	if n.isMet(s, past) {
		return nil
	}
	var heard []string
	for place, contact := range past {
		if n.counts(s.Servers[place].ID, contact) {
			heard = append(heard, s.Servers[place].ID)
		}
	}
	finding := check.Breach(Rule, deed+", but the messages that had reached it since the request could carry information only from %s. It needs to hear from %s.",
		append(args, cmp.Or(textfile.List(heard, "and"), "others"), n)...)
	finding.Hint = hint
	return finding
}

func (n Need) isMet(s *scenarios.Scenario, past scenarios.Past) bool {
	heard := 0
	for place, contact := range past {
		if n.counts(s.Servers[place].ID, contact) {
			heard++
		}
	}
	return past == nil || heard >= n.Count
}

func (n Need) counts(server string, contact scenarios.Contact) bool {
	began := contact.Heard
	if n.RoundTrip {
		began = contact.RoundTrip
	}
	return began >= n.Since && slices.Contains(n.Group, server)
}

func (n Need) String() string {
	if n.Count == len(n.Group) {
		return "all of " + textfile.List(n.Group, "and")
	}
	return fmt.Sprint("at least ", n.Count, " of the servers ", textfile.List(n.Group, "and"))
}

// Answers checks every answer to an operation. The closing reads are left out, or a program that only
// reads too early would fail every scenario, and not just those with reads.
func (n Need) Answers(s *scenarios.Scenario, op *scenarios.Operation) *scenarios.Finding {
	for _, answer := range op.Answers {
		if op.Origin != scenarios.FromAudit && !n.isMet(s, answer.Past) {
			finding := n.Check(s, answer.Past, "server %s answered %s", answer.From, op)
			finding.Moment = answer.At
			return finding
		}
	}
	return nil
}
