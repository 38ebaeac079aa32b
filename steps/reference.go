package steps

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// wordingOf fills the gaps of the common sentences' examples with an assignment's servers and operations.
func wordingOf(a *assignment.Assignment) *strings.Replacer {
	b, servers := a.Sample()
	step := b.Scenario.Clients[0].Steps[0]
	var counts []string
	for _, role := range a.Roles[:min(2, len(a.Roles))] {
		counts = append(counts, "3 "+role.Noun+"s")
	}
	down, line := "crashed", step.Request.Text
	if a.Failures.Freezes {
		down = "frozen"
	}
	if a.Dialect.FormatStep != nil {
		line, _ = a.Dialect.FormatStep(step)
	}
	// A result that is no number takes the first word that fits.
	values := []string{"0", "commit", "true"}
	fitting := slices.IndexFunc(values, func(value string) bool {
		_, err := a.Requests.ParseResult(value)
		return err == nil
	})
	return strings.NewReplacer("{value}", values[max(0, fitting)],
		"{a}", servers[0], "{b}", servers[1], "{c}", servers[2], "{servers}", strings.Join(counts, " and "), "{noun}", a.Roles[len(a.Roles)-1].Noun,
		"{operation}", step.Request.Text, "{phrase}", a.Requests.Phrase(step.Request), "{line}", line,
		"{result}", append(slices.Clone(a.Requests.Results), "slot")[0], "{down}", down)
}

var usualWording = sync.OnceValue(func() *strings.Replacer { return wordingOf(catalog.All()[0]) })

// topicsOf lists the sentences that an assignment takes, or with nil those of all.
func topicsOf(only *assignment.Assignment) (topics []topic) {
	for _, t := range commonTopics() {
		t.sentences = slices.DeleteFunc(slices.Clone(t.sentences), func(s sentence) bool { return only != nil && s.isAllowed != nil && !s.isAllowed(only) })
		topics = append(topics, topic{t.title, compile(t.sentences)})
	}
	for _, a := range catalog.All() {
		own := slices.DeleteFunc(slices.Clone(builtIn()), func(s sentence) bool { return !slices.Contains(s.owners, a.Name) })
		if only == nil || a == only {
			topics = append(topics, topic{fmt.Sprintf("%s (@%s)", a.Title, a.Name), own})
		}
	}
	return append(topics, topic{"This course's own", defined})
}

// Reference lists by topic the sentences that an assignment takes, each by an example and its meaning. With nil it lists all.
func Reference(only *assignment.Assignment) string {
	var text strings.Builder
	section := func(title string, lines []string) {
		if lines != nil {
			fmt.Fprintf(&text, "%s\n  %s\n\n", title, strings.Join(lines, "\n  "))
		}
	}
	wording, listed := usualWording(), catalog.All()
	if only != nil {
		wording, listed = wordingOf(only), []*assignment.Assignment{only}
	}
	for _, t := range topicsOf(only) {
		var lines []string
		for _, s := range t.sentences {
			lines = append(lines, s.describe(wording)...)
		}
		section(t.title, lines)
	}
	section("Premises, which any expectation can be", []string{
		premiseWords + "answers come in slot 2", "    # If it does not hold, the scenario does not fail, and the steps after it are not judged.",
	})
	for _, a := range listed {
		var lines []string
		for _, role := range a.Roles {
			lines = append(lines, "3 "+role.Noun+"s")
		}
		for _, example := range a.Requests.Examples {
			request, _ := a.Requests.Parse(example)
			lines = append(lines, "in slot 1 client 7 "+a.Requests.Phrase(request))
		}
		section("The servers and the operations of "+a.Title, lines)
	}
	return strings.TrimSuffix(text.String(), "\n")
}

func (s sentence) describe(wording *strings.Replacer) []string {
	var rows [][]string
	for _, row := range s.below {
		rows = append(rows, strings.Split(wording.Replace(strings.Join(row, "\n")), "\n"))
	}
	var below []string
	switch s.takes {
	case aTable:
		below = textfile.Table(rows)
	case aDocString:
		below = []string{`"""`, wording.Replace("{line}"), `"""`}
	case nothing:
	}
	lines := []string{wording.Replace(s.example)}
	for _, line := range below {
		lines = append(lines, "  "+line)
	}
	if s.meaning != "" {
		lines = append(lines, "    # "+wording.Replace(s.meaning))
	}
	return lines
}

// Glue gives the same sentences as step definitions in JavaScript, which do nothing. Cucumber's plug-ins for editors read such a file.
func Glue(only *assignment.Assignment) string {
	var text strings.Builder
	text.WriteString("// This file is for editors only. Boneyard does not read it.\nconst { Given } = require('@cucumber/cucumber');\n")
	wording, written := usualWording(), map[string]bool{}
	if only != nil {
		wording = wordingOf(only)
	}
	for _, t := range topicsOf(only) {
		for _, s := range t.sentences {
			pattern := strings.NewReplacer("(?i)", "", `\s+`, " ", "/", `\/`).Replace(s.expression.String())
			if !written[pattern] {
				written[pattern] = true
				fmt.Fprintf(&text, "\n// %s\nGiven(/%s/i, function () {});\n", textfile.Printable(wording.Replace(s.example+" - "+s.meaning)), pattern)
			}
		}
	}
	return text.String()
}
