package assignment

import (
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

var address = lazy.MustCompile(`(?is)^(.*\S)\s+at\s+([\pL\pN_.-]+)$`)

// Addressed lets a request end with the server that it goes to, as in "read x at TM2".
func Addressed(parse func(text string) (scenarios.Request, error)) func(string) (scenarios.Request, error) {
	return func(text string) (scenarios.Request, error) {
		if match := address.FindStringSubmatch(strings.TrimSpace(text)); match != nil {
			if request, err := parse(match[1]); err == nil {
				return request.To(match[2]), nil
			}
			text = match[1]
		}
		return parse(text)
	}
}

// AtOneOf refuses a request that is addressed to anything but a server with a role.
func AtOneOf(s *scenarios.Scenario, role Role, request scenarios.Request) error {
	if group := s.Group(role.Name); request.At != "" && !slices.Contains(group, request.At) {
		return textfile.Hintf("declare it first, or name one of: "+strings.Join(group, ", "), "there is no %s %q", role.Noun, request.At)
	}
	return nil
}

// OnlyCrashes is the Validate of an assignment that needs every role and knows no freezes.
func OnlyCrashes(s *scenarios.Scenario, title string, roles []Role) error {
	if s.Checkpoint || s.Unenforced {
		return textfile.Hintf("remove it", "%s has neither freezes to announce nor a checkpoint in which servers are left out", title)
	}
	for _, role := range roles {
		if len(s.Group(role.Name)) == 0 {
			return textfile.Hintf("add at least one; in a config, with a line P name "+role.Word+" URL", "there is no %s", role.Noun)
		}
	}
	return nil
}

// SentOnce refuses the faults that repeat a request, for a contract whose requests are never repeated.
func SentOnce(s *scenarios.Scenario, title string) error {
	if slices.ContainsFunc(s.Faults, func(f scenarios.Fault) bool { return f.Kind == scenarios.Double || f.Kind == scenarios.Repeat }) {
		return textfile.Hintf("remove that fault", "a client of %s never sends a request twice", title)
	}
	return nil
}
