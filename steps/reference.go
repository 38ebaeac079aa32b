package steps

import (
	"fmt"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
)

// Reference lists the sentences by topic, each by its example, and the operations that clients can
// ask for. With an assignment it leaves out what is particular to the others.
func Reference(only *assignment.Assignment) string {
	var text strings.Builder
	section := func(title string, lines []string) {
		if lines != nil {
			fmt.Fprintf(&text, "%s\n  %s\n\n", title, strings.Join(lines, "\n  "))
		}
	}
	common := func() {
		for _, t := range commonTopics() {
			section(t.title, examples(t.sentences))
		}
		section("Premises, which any expectation can be", []string{premiseWords + "answers come in slot 2"})
	}
	if only == nil {
		common()
	}
	for _, a := range catalog.All() {
		if only != nil && a != only {
			continue
		}
		var lines []string
		for _, role := range a.Roles {
			lines = append(lines, "3 "+role.Noun+"s")
		}
		for _, text := range a.Requests.Examples {
			request, _ := a.Requests.Parse(text)
			lines = append(lines, "in slot 1 client 7 "+a.Requests.Phrase(request))
		}
		own := slices.DeleteFunc(slices.Clone(builtIn()), func(s sentence) bool { return !slices.Contains(s.owners, a.Name) })
		section(fmt.Sprintf("%s (@%s)", a.Title, a.Name), append(lines, examples(own)...))
	}
	if only != nil {
		text.WriteString("All assignments have the sentences below. Their examples use Boney Bank's servers and operations.\n\n")
		common()
	}
	section("This course's own", examples(defined))
	return strings.TrimSuffix(text.String(), "\n")
}

func examples(list []sentence) (lines []string) {
	for _, s := range list {
		lines = append(lines, s.example)
		for line := range strings.Lines(s.below) {
			lines = append(lines, "  "+strings.TrimSuffix(line, "\n"))
		}
	}
	return lines
}
