package steps

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/boneyard/boneyard/scenarios/catalog"
)

// documented lists the first cells of the manual's tables of sentences.
func documented(t *testing.T) (steps []string) {
	pages := []string{"features"}
	for _, a := range catalog.All() {
		pages = append(pages, a.Name)
	}
	table, cell := regexp.MustCompile("(?m)^\\| (Sentence|`in slot 2 \\.\\.\\.`) \\|.*\n((?:\\|.*\n)+)"), regexp.MustCompile("(?m)^\\| `([^`]+)` \\|")
	for _, page := range pages {
		text, err := os.ReadFile("../docs/" + page + ".md")
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range table.FindAllStringSubmatch(string(text), -1) {
			for _, step := range cell.FindAllStringSubmatch(found[2], -1) {
				steps = append(steps, map[bool]string{false: "in slot 2 "}[found[1] == "Sentence"]+step[1])
			}
		}
	}
	return steps
}

func TestTheManualAndTheListHaveEverySentenceAndNoOther(t *testing.T) {
	seen, list := map[string]bool{}, Reference(nil)
	for _, step := range documented(t) {
		if s, _, err := match(builtIn(), step); err != nil {
			t.Error(err)
		} else {
			seen[s.pattern] = true
		}
	}
	for _, s := range builtIn() {
		if !seen[s.pattern] || !strings.Contains(list, "  "+usualWording().Replace(s.example)+"\n") || s.meaning == "" || (s.takes == nothing) != (s.below == nil && s.takes != aDocString) {
			t.Errorf("%q is missing from docs/ or from the list", s.example)
		}
	}
}

func TestTheListedOperationsCanBeRead(t *testing.T) {
	for _, a := range catalog.All() {
		for _, text := range a.Requests.Examples {
			request, err := a.Requests.Parse(text)
			if again, _ := a.Requests.Parse(a.Requests.Phrase(request)); err != nil || again.Text != request.Text {
				t.Errorf("%s: %q: %v", a.Name, text, err)
			}
		}
	}
}

func TestTheListHasOnlyWhatAnAssignmentTakes(t *testing.T) {
	for name, want := range map[string][2]string{
		"boneybank": {"are sent twice|not enforced", "crashes|outlive|cut off|TM1"}, "dadtkv": {"TM1 crashes", "sent twice|not enforced|Boney server|deposit"},
	} {
		a, _ := catalog.Find(name)
		for _, text := range []string{Reference(a), Glue(a)} {
			if !regexp.MustCompile(want[0]).MatchString(text) || regexp.MustCompile(`(?m)^(  |// )\w[^-\n]*(`+want[1]+`)`).MatchString(text) {
				t.Errorf("%s has\n%s", name, text)
			}
		}
	}
}
