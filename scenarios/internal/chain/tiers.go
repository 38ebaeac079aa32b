package chain

import (
	"time"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// TookPart is the rule of an answer that some tier can have had nothing to do with.
const TookPart = "took-part"

// HeardFromTier holds if a majority of a tier had reached the server that gave an answer, at any time and by any way.
func HeardFromTier(s *scenarios.Scenario, op *scenarios.Operation, role assignment.Role) *scenarios.Finding {
	answer := op.First()
	if answer == nil || Majority(s, role.Name, time.Nanosecond).Check(s, answer.Past, "") == nil {
		return nil
	}
	finding := check.Breach(TookPart, "server %s answered %s, although no word from a majority of the %ss had ever reached it.", answer.From, op, role.Noun)
	finding.Hint = "Each tier must do its own part of the protocol, by messages to the addresses in the config."
	return finding
}

// TiersTalked is for a run in which only the clients' lines are read. It holds if the clients' tier talked
// to a client, among itself and to the other tier, on the links that were used.
func TiersTalked(s *scenarios.Scenario, used map[scenarios.Link]bool, front, back assignment.Role) *scenarios.Finding {
	talked := func(a, b string) bool {
		for link := range used {
			from, to := roleOf(s, link.From), roleOf(s, link.To)
			if from == a && to == b || from == b && to == a {
				return true
			}
		}
		return used == nil
	}
	silent := ""
	switch {
	case !talked(runner.ClientRole, front.Name):
		silent = "between a client and a " + front.Noun
	case len(s.Group(front.Name)) > 1 && !talked(front.Name, front.Name):
		silent = "between two " + front.Noun + "s"
	case !talked(front.Name, back.Name):
		silent = "between a " + front.Noun + " and a " + back.Noun
	default:
		return nil
	}
	return check.Breach(TookPart, "the clients printed answers, but no message passed %s.", silent)
}

func roleOf(s *scenarios.Scenario, id string) string {
	if s.Server(id) == nil {
		return runner.ClientRole
	}
	return s.Server(id).Role
}
