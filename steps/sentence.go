// Package steps gives Gherkin its meaning, and runs features through godog.
//
// A feature is read twice. Load turns each of its scenarios into a scenarios.Scenario, so that
// every mistake is reported before anything runs, and so that a run knows what its Then steps will
// want to see. Run then has godog walk the steps: the first Then plays the scenario, and each Then
// judges its own expectations.
package steps

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// attachment is what a sentence takes on the lines below it.
type attachment int

const (
	nothing attachment = iota
	aTable
	aDocString
)

type sentence struct {
	// pattern is matched whatever the case and spacing, with or without a closing colon or stop.
	pattern string
	// example, meaning and below may have the gaps of a wording.
	example, meaning string
	takes            attachment
	// below is an example of the table that it takes.
	below [][]string
	// isAllowed, if set, says whether an assignment can use a common sentence.
	isAllowed func(*assignment.Assignment) bool
	// owners names the assignments in which it has a meaning. It is nil for a common sentence.
	owners []string
	// judges is set for the sentences that look at the run, and judgesRules for the one that looks
	// at the assignment's rules.
	judges, judgesRules bool
	apply               func(d *draft, args []string) error

	expression *regexp.Regexp
}

type topic struct {
	title     string
	sentences []sentence
}

// commonTopics are those that no assignment has to itself.
func commonTopics() []topic {
	return []topic{
		{"Servers", topologySentences()}, {"Schedule", scheduleSentences}, {"Clients", clientSentences},
		{"Faults within a slot", faultSentences}, {"Expectations", outputSentences},
	}
}

// compiled holds the sentences for some assignments.
var compiled struct {
	sync.Mutex
	assignments []*assignment.Assignment
	list        []sentence
}

// builtIn follows the catalog, to which a course may add.
func builtIn() []sentence {
	compiled.Lock()
	defer compiled.Unlock()
	assignments := catalog.All()
	if !slices.Equal(assignments, compiled.assignments) {
		var list []sentence
		for _, t := range commonTopics() {
			list = append(list, t.sentences...)
		}
		compiled.assignments, compiled.list = assignments, slices.Clip(compile(append(list, ownedSentences(assignments)...)))
	}
	return compiled.list
}

func sentences() []sentence {
	return append(builtIn(), defined...)
}

func compile(list []sentence) []sentence {
	for i := range list {
		pattern := list[i].pattern
		if list[i].judges && !list[i].judgesRules {
			pattern = `(?:` + premiseWords + `)?` + pattern
		}
		list[i].expression = regexp.MustCompile(`(?i)^` + strings.ReplaceAll(pattern, " ", `\s+`) + `\s*[.:]?$`)
	}
	return list
}

func allowing(part func(*assignment.Builder, []string) error) func(*assignment.Assignment) bool {
	return func(a *assignment.Assignment) bool { return a.Allows(part) }
}

// match finds the one sentence that a step says.
func match(known []sentence, text string) (*sentence, []string, error) {
	var found *sentence
	var args []string
	for i := range known {
		s := &known[i]
		groups := s.expression.FindStringSubmatch(text)
		if groups == nil {
			continue
		}
		if found != nil {
			return nil, nil, textfile.Hintf(usualWording().Replace("it reads both as \""+found.example+"\" and as \""+s.example+"\"; reword it"), "ambiguous step %q", text)
		}
		found, args = s, groups[1:]
	}
	if found == nil {
		var examples []string
		for _, s := range known {
			examples = append(examples, usualWording().Replace(s.example))
		}
		return nil, nil, textfile.Hintf("the nearest sentence is: "+textfile.Nearest(text, examples), "undefined step %q", text)
	}
	return found, args, nil
}

// count reads digits that a pattern matched. Too many of them give a number above every limit.
func count(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 32)
	return int(n)
}
