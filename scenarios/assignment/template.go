package assignment

import (
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Template is a sentence with gaps for the parts of an expectation: {slots} ("slot 2" or "slots
// 2-3"), {subject}, {servers} and {one_of} (lists), and {either} (alternatives between "or").
// "{is}" agrees with the servers.
type Template string

var (
	gap         = lazy.MustCompile(`\\?\{(\w+)\\?\}`)
	gapPatterns = map[string]string{"slots": `slots? (\d+(?:\s*[-–]\s*\d+)?)`, "is": `(is|are)`}
)

func (t Template) gaps() (names []string) {
	for _, match := range gap.FindAllStringSubmatch(string(t), -1) {
		names = append(names, match[1])
	}
	return names
}

func (t Template) uses() []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(t.gaps(), " "), "either", "one_of"))
}

// Pattern is a regular expression with a group for each gap.
func (t Template) Pattern() string {
	return gap.ReplaceAllStringFunc(regexp.QuoteMeta(string(t)), func(match string) string {
		if pattern, special := gapPatterns[strings.Trim(match, `\{}`)]; special {
			return pattern
		}
		return `(.+?)`
	})
}

// Read takes the groups of a sentence that matched.
func (t Template) Read(groups []string) (e scenarios.Expectation, err error) {
	for i, name := range t.gaps() {
		switch text := groups[i]; name {
		case "slots":
			e.Slots, err = scenarios.ParseSpan(text, scenarios.MaxSlots)
		case "subject":
			e.Subject = text
		case "servers":
			e.Servers = SplitList(text)
		case "one_of":
			e.OneOf = SplitList(text)
		case "either":
			e.OneOf = alternatives.Split(text, -1)
		}
	}
	return e, err
}

// Say is the inverse of Read.
func (t Template) Say(e scenarios.Expectation) string {
	is := "are"
	if len(e.Servers) == 1 {
		is = "is"
	}
	return strings.NewReplacer("{slots}", e.Slots.Slots(), "{subject}", e.Subject, "{servers}", textfile.List(e.Servers, "and"), "{is}", is,
		"{one_of}", textfile.List(e.OneOf, "and"), "{either}", strings.Join(e.OneOf, " or ")).Replace(string(t))
}
