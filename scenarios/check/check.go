// Package check judges histories by what holds for any assignment. It looks only at what was
// observed, and shares no code with the implementations that it judges.
package check

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/boneyard/boneyard/scenarios"
)

// Rule judges a run. It reports the first breach only, since the later ones tend to follow from it.
type Rule func(*scenarios.Scenario, *scenarios.History) *scenarios.Finding

// Breach returns a failure whose message starts with a capital.
func Breach(rule, format string, args ...any) *scenarios.Finding {
	finding := scenarios.Failf(rule, format, args...)
	first, size := utf8.DecodeRuneInString(finding.Message)
	finding.Message = string(unicode.ToUpper(first)) + finding.Message[size:]
	return &finding
}

// Describe gives a result as "value 5 and balance 10".
func Describe(result scenarios.Fields) string {
	var parts []string
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(result))) {
		parts = append(parts, name+" "+result[name])
	}
	return strings.Join(parts, " and ")
}

// WellFormed holds if every reply and event follows the contract.
func WellFormed(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		for _, answer := range op.Answers {
			if answer.Flaw != "" {
				return Breach("contract", "server %s's reply to %s breaks the contract: %s.", answer.From, op, answer.Flaw)
			}
		}
	}
	for _, e := range h.Events {
		if e.Flaw != "" {
			return Breach("contract", "server %s's event %q breaks the contract: %s.", e.Server, e, e.Flaw)
		}
	}
	return nil
}

// EqualAnswers holds if all servers that answered an operation gave the same result.
func EqualAnswers(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, op := range h.Operations {
		first := op.First()
		for _, other := range op.Answers {
			if first.Flaw == "" && other.Flaw == "" && !maps.Equal(first.Result, other.Result) {
				finding := Breach("equal-answers", "%s got %s from server %s, but %s from server %s.",
					op, Describe(first.Result), first.From, Describe(other.Result), other.From)
				finding.Moment = other.At
				return finding
			}
		}
	}
	return nil
}

// SilentWhileFrozen holds if no frozen server sent a message. It can fail only where the freeze
// was not enforced.
func SilentWhileFrozen(_ *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
	for _, m := range h.Messages {
		if m.WhileFrozen {
			deed := "sent a message to"
			if m.Response {
				deed = "answered a call from"
			}
			finding := Breach("frozen", "server %s %s %s while it was frozen in slot %d.", m.From, deed, m.To, m.Slot)
			finding.Detail, finding.Moment = fmt.Sprintf("method: %s", m.Method), m.Sent
			return finding
		}
	}
	return nil
}

// All applies some rules.
func All(rules []Rule, s *scenarios.Scenario, h *scenarios.History) (findings []scenarios.Finding) {
	for _, rule := range rules {
		if finding := rule(s, h); finding != nil {
			findings = append(findings, *finding)
		}
	}
	return findings
}
