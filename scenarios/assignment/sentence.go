package assignment

import (
	"maps"
	"regexp"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// SlotList matches "slot 2" and "slots 1-3 and 5". Its one group is for ExpectInSlots.
const SlotList = `slots? (\d.*?)`

const checkpointMeaning = "The checkpoint: those servers are not started, and the harness makes their calls."

// Sentence is a step of one assignment.
type Sentence struct {
	// Pattern is a regular expression for the whole step, and Example a step that matches it.
	Pattern, Example string
	// Meaning is for the list of sentences.
	Meaning string
	// Table, if it takes one, is an example of that. Its first row names the columns.
	Table [][]string
	// Expects is set if it adds expectations.
	Expects bool
	// Read gets the pattern's groups. With a table it is called for each row, whose cells follow those.
	Read func(b *Builder, args []string) error
}

// Saying is a step as it is written, with its table if it has one.
type Saying struct {
	Text  string
	Table [][]string
}

// Sentences lists all that the assignment adds to the common ones.
func (a *Assignment) Sentences() (list []Sentence) {
	if a.Checkpoint != nil {
		list = append(list, Sentence{Pattern: regexp.QuoteMeta(a.Checkpoint.Sentence), Example: a.Checkpoint.Sentence, Meaning: checkpointMeaning, Read: func(b *Builder, _ []string) error {
			b.Scenario.Checkpoint = true
			return nil
		}})
	}
	list = append(list, a.Words.Sentences...)
	for _, name := range slices.Sorted(maps.Keys(a.Kinds)) {
		kind := a.Kinds[name]
		if kind.Sentence == "" {
			continue
		}
		list = append(list, Sentence{Pattern: kind.Sentence.Pattern(), Example: kind.Example, Meaning: kind.Meaning, Expects: true, Read: func(b *Builder, args []string) error {
			e, err := kind.Sentence.Read(args)
			if err != nil {
				return err
			}
			e.Kind = name
			return b.Expect(e)
		}})
	}
	return list
}

// Say writes some expectations of one of the assignment's own kinds.
func (a *Assignment) Say(list []scenarios.Expectation) (sayings []Saying) {
	kind := a.Kinds[list[0].Kind]
	if kind.Say != nil {
		return kind.Say(list)
	}
	for _, e := range list {
		sayings = append(sayings, Saying{Text: kind.Sentence.Say(e)})
	}
	return sayings
}

var spanBreak = lazy.MustCompile(`(?i)\s*,\s*(?:and\s+)?|\s+and\s+`)

// ExpectInSlots adds an expectation for each span of a list such as "1-3, 5 and 7".
func (b *Builder) ExpectInSlots(list string, e scenarios.Expectation) (err error) {
	for _, text := range spanBreak.Split(list, -1) {
		e.Slots, err = scenarios.ParseSpan(text, scenarios.MaxSlots)
		if err == nil {
			err = b.Expect(e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
