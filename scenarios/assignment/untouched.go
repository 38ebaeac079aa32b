package assignment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Untouched has an entry for each expectation. It is nil unless the expectation is about something that no step touches.
func (a *Assignment) Untouched(s *scenarios.Scenario) []error {
	s = a.Staged(s)
	problems := make([]error, len(s.Expect))
	for i, e := range s.Expect {
		kind, _ := a.kind(e.Kind)
		cause := untouched(s, e, kind)
		if cause != "" {
			problems[i] = textfile.Hintf("check its spelling and its slots, or add the operation", "this tests nothing: %s", cause)
		}
	}
	return problems
}

func untouched(s *scenarios.Scenario, e scenarios.Expectation, kind Kind) string {
	isAsked := func(holds func(scenarios.Client, int) bool) bool {
		for _, client := range s.Clients {
			for place, step := range client.Steps {
				if !step.IsWait() && holds(client, place) {
					return true
				}
			}
		}
		return false
	}
	mayFallInSlots := func(client scenarios.Client, place int) bool {
		step := client.Steps[place]
		last := min(cmp.Or(e.Slots.Last, scenarios.MaxSlots), cmp.Or(e.Before, scenarios.MaxSlots+1)-1)
		mayBeDelayed := place > 0 || step.Slot == 0 || e.Kind == scenarios.Answered
		return (e.Client == "" || e.Client == client.ID) && step.Slot <= last && (mayBeDelayed || step.Slot >= e.Slots.First)
	}
	hasAccount := func(client scenarios.Client, place int) bool {
		return client.Steps[place].Request.Args["account"] == e.Account
	}
	hasSubject := func(client scenarios.Client, place int) bool {
		return client.ID == e.Subject || hasWord(client.Steps[place].Request.Text, e.Subject)
	}
	switch {
	case (e.Kind == scenarios.Answered || e.Kind == scenarios.Unanswered) && !isAsked(mayFallInSlots):
		return "no operation is asked for in that time"
	case slices.Contains(kind.Uses, "account") && !isAsked(hasAccount):
		return fmt.Sprintf("no operation is on the account %q", e.Account)
	case e.Subject != "" && kind.Sentence != "" && !isAsked(hasSubject):
		return fmt.Sprintf("no operation names %s", e.Subject)
	}
	return ""
}

func hasWord(text, word string) bool {
	isBreak := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,=()`, r) }
	words := func(text string) string { return " " + strings.Join(strings.FieldsFunc(text, isBreak), " ") + " " }
	return strings.Contains(words(text), words(word))
}
