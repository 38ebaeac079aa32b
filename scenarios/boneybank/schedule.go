package boneybank

import (
	"slices"

	"github.com/boneyard/boneyard/scenarios"
)

func awake(s *scenarios.Scenario, slot int, role string) []string {
	return slices.DeleteFunc(s.Group(role), func(id string) bool { return !s.Active(slot, id) })
}

// hasMajority says whether a majority of a tier was awake at some time in a span of slots. Its
// members need not be awake together, because channels keep what was sent to the frozen.
func hasMajority(s *scenarios.Scenario, role string, slots scenarios.Span) bool {
	group, count := s.Group(role), 0
	for _, id := range group {
		for slot := slots.First; slot <= slots.Last; slot++ {
			if s.Active(slot, id) {
				count++
				break
			}
		}
	}
	return count > len(group)/2
}

func only(slot int) scenarios.Span {
	return scenarios.Span{First: slot, Last: slot}
}

// boneyLeaders lists the Boney servers that are awake and take themselves for the leader.
func boneyLeaders(s *scenarios.Scenario, slot int) []string {
	return slices.DeleteFunc(awake(s, slot, boney), func(id string) bool { return s.Leader(slot, id) != id })
}

// boneyMustAnswer holds with a majority and at least one leader. Duelling leaders must back off.
func boneyMustAnswer(s *scenarios.Scenario, slot int) bool {
	return hasMajority(s, boney, only(slot)) && len(boneyLeaders(s, slot)) > 0
}

// electionIsDue holds if some bank server must ask for the slot's primary and get an answer.
func electionIsDue(s *scenarios.Scenario, slot int) bool {
	return boneyMustAnswer(s, slot) && len(awake(s, slot, bank)) > 0
}
