// Package assignment says what an assignment must supply, and does the rest for all of them:
// building a valid scenario piece by piece, and judging a submission by it.
package assignment

import (
	"strconv"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
)

// Assignment is everything that is particular to one piece of coursework. Make one with Define.
type Assignment struct {
	Core
	// The parts that were left out are empty, or nil.
	Words
	Lint
	Configs
	Search
	Histories  Histories
	Console    ConsoleMode
	Subject    Subject
	Checkpoint *Checkpoint
	Contract   *Contract
}

// AnswerRule says whether every right implementation has answered an operation by some moment of a
// slot, at which some links are open. It is asked moment after moment, about the oldest operation
// first, until it says yes. It must say yes if the answer is premised.
type AnswerRule func(op *scenarios.Operation, slot int, open func(from, to string) bool, premised bool) bool

// Role is a tier of servers.
type Role struct {
	// Name is the word in manifests and YAML.
	Name string
	// Noun is what a sentence calls one such server.
	Noun string
	// Word stands for it in a config's P lines.
	Word string
	// Prefix comes before the number in the ids of servers that a feature only counts.
	Prefix string
	// FromZero counts those ids from 0.
	FromZero bool
	// Sizes, if set, lists how many such servers a generated scenario may have. Their ids then have no gaps.
	Sizes []int
	// NeverFails says that no scenario may freeze it, kill it or touch its links alone.
	NeverFails bool
	// Services are the full names of those of the contract that it serves, beside Control.
	Services []string
}

// Kind gives meaning to a kind of expectation.
type Kind struct {
	// Sentence is how a feature says it, and Example one such step. They are empty for a kind that
	// is read by one of the assignment's Words.Sentences.
	Sentence Template
	Example  string
	// Meaning is for the list of sentences.
	Meaning string
	// Say writes some expectations of such a kind that follow each other.
	Say func([]scenarios.Expectation) []Saying
	// Uses names, for such a kind, the parts of an expectation that it looks at: client, slots,
	// before, account, one_of, rows.
	Uses []string
	// Vet, if set, checks an expectation as written, and brings its values into their usual form.
	Vet func(*Builder, *scenarios.Expectation) error
	// Verify judges it.
	Verify func(*scenarios.Scenario, *scenarios.History, scenarios.Expectation) *scenarios.Finding
	// Undue, if set, says why the expectation at a place of the scenario's list asks for more than
	// the rules do, or gives "". The history is that of the slowest right implementation, and has
	// only its operations and their slots.
	Undue func(s *scenarios.Scenario, slowest *scenarios.History, place int) string
}

// Dialect is the part of the course's file syntax that differs between assignments.
type Dialect struct {
	// ClientWord stands for a client in a P line.
	ClientWord string
	// ParseSlot reads an F line after its slot number.
	ParseSlot func(b *Builder, text string, previous scenarios.Slot, warn func(error)) (scenarios.Slot, error)
	// FormatSlot is its inverse. It fails for a state that an F line cannot say.
	FormatSlot func(s *scenarios.Scenario, slot int) (string, error)
	// Carry gives the state of a slot that has no F line.
	Carry func(previous scenarios.Slot) scenarios.Slot
	// GapsAreUsual is set where the course documents such slots, so they need no warning.
	GapsAreUsual bool
	// ParseLine reads a script's line. It may give no step, after a warning.
	ParseLine func(line string, warn func(error)) ([]scenarios.Step, error)
	// FormatStep is its inverse. It fails for a step that a script cannot say.
	FormatStep func(scenarios.Step) (string, error)
	// DefaultScript is for clients that have none.
	DefaultScript string
}

// RoleNames lists the names of the roles.
func (a *Assignment) RoleNames() []string {
	names := make([]string, len(a.Roles))
	for i, role := range a.Roles {
		names[i] = role.Name
	}
	return names
}

// Explain gives the remarks on a schedule as sentences, with equal neighbours folded.
func (a *Assignment) Explain(s *scenarios.Scenario) []string {
	remarks := make([]string, s.HealingSlot())
	for slot := 1; slot < s.HealingSlot(); slot++ {
		remarks[slot] = strings.Join(a.Remarks(s, slot), "; ")
	}
	var sentences []string
	for _, span := range scenarios.Fold(len(s.Schedule), func(x, y int) bool { return remarks[x] == remarks[y] }) {
		if remark := remarks[span.First]; remark != "" {
			sentences = append(sentences, "S"+span.Slots()[1:]+": "+remark+".")
		}
	}
	return sentences
}

// ID is that of the server with a place, from 0, among those with the role's prefix.
func (r Role) ID(place int) string {
	if !r.FromZero {
		place++
	}
	return r.Prefix + strconv.Itoa(place)
}
