package steps

import (
	"fmt"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/check"
)

// Step is a course's own sentence. It has Build, Check or both.
type Step struct {
	// Pattern is a regular expression for the whole step. Case, spacing and a closing stop do not
	// count. Its groups become args.
	Pattern string
	// Example is a step that matches it, and no other sentence.
	Example string
	// Meaning is for the list of sentences.
	Meaning string
	// Build adds to the scenario as it is read. An error is the feature's, and is shown at its line.
	Build func(b *assignment.Builder, args []string) error
	// Check judges a run, and must not change it. An error fails the scenario with that text. It is
	// called several times, also from different goroutines, and not where only the clients' lines are read.
	Check func(s *scenarios.Scenario, h *scenarios.History, args []string) error
}

var defined []sentence

// Define adds a sentence to all features. Call it at the start of main or TestMain, before any is
// loaded. It panics if the step could never work.
func Define(step Step) {
	s := compile([]sentence{{pattern: "(?:" + step.Pattern + ")", example: step.Example, meaning: step.Meaning, judges: step.Check != nil, apply: step.apply}})[0]
	if step.Build == nil && step.Check == nil || !s.expression.MatchString(step.Example) {
		panic(fmt.Sprintf("steps.Define: %q needs Build or Check, and an Example that it matches", step.Pattern))
	}
	if _, _, err := match(append(sentences(), s), step.Example); err != nil {
		panic(fmt.Sprint("steps.Define: ", err))
	}
	defined = append(defined, s)
}

func (step Step) apply(d *draft, args []string) error {
	if step.Build != nil {
		if err := step.Build(d.Builder, args); err != nil {
			return err
		}
	}
	if step.Check != nil {
		d.Scenario.Expect = append(d.Scenario.Expect, scenarios.Expectation{
			Kind: scenarios.Custom, Subject: d.text,
			Check: func(s *scenarios.Scenario, h *scenarios.History) *scenarios.Finding {
				if err := step.Check(s, h, args); err != nil {
					return check.Breach(check.Expected, "%s", err.Error())
				}
				return nil
			},
		})
	}
	return nil
}
