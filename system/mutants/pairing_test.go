package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gopkg.in/yaml.v3"

	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/system/mutants/bugs"
)

var update = flag.Bool("update", false, "rewrite the tables in docs/mutants.md")

// pairing goes through a handout's rules, from some words up to the section on what is due.
type pairing struct {
	From      string
	Sentences []struct {
		// Says is how the sentence begins.
		Says    string
		Mutants []string
		// DemandsNothing marks a choice, a definition or an example. Unseen says why no run can show a breach.
		DemandsNothing bool `yaml:"demands_nothing"`
		Unseen         string
	}
}

var (
	blockStart  = regexp.MustCompile(`\n(- |\d\. |\|)`)
	blockLabel  = regexp.MustCompile(`^(- |\d\. |\*\*\w+\.\*\* )`)
	sentenceEnd = regexp.MustCompile("\\. ([A-Z`])")
)

func sentencesOf(text string) (sentences []string) {
	for block := range strings.SplitSeq(blockStart.ReplaceAllString(text, "\n\n$1"), "\n\n") {
		switch block = blockLabel.ReplaceAllString(strings.Join(strings.Fields(block), " "), ""); {
		case block == "" || block[0] == '#' || strings.HasPrefix(block, "|---"):
		case block[0] == '|':
			sentences = append(sentences, block)
		default:
			sentences = append(sentences, strings.Split(sentenceEnd.ReplaceAllString(block, ".\n$1"), "\n")...)
		}
	}
	return sentences
}

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func tableOf(t *testing.T, assignment string, all []bugs.Mutant) string {
	var p pairing
	if err := yaml.Unmarshal([]byte(read(t, "pairing/"+assignment+".yaml")), &p); err != nil {
		t.Fatal(err)
	}
	_, rules, _ := strings.Cut(read(t, "../../docs/"+assignment+".md"), p.From)
	rules, _, _ = strings.Cut(p.From+rules, "## When a")
	table, paired := "| The handout says | Mutant | Bug | Caught by |\n|---|---|---|---|\n", map[string]bool{}
	sentences := sentencesOf(rules)
	for i := range max(len(sentences), len(p.Sentences)) {
		if i >= min(len(sentences), len(p.Sentences)) || !strings.HasPrefix(sentences[i], p.Sentences[i].Says) {
			t.Fatalf("pairing/%s.yaml does not follow the handout from its sentence %d on: %q", assignment, i+1, sentences[min(i, len(sentences)-1)])
		}
		entry, cell := p.Sentences[i], strings.ReplaceAll(strings.Trim(sentences[i], "| "), " |", ";")
		if entry.Unseen != "" {
			table += fmt.Sprintf("| %s | none | %s | |\n", cell, entry.Unseen)
		} else if entry.DemandsNothing == (entry.Mutants != nil) {
			t.Errorf("%q needs either mutants or a reason for none", entry.Says)
		}
		for _, name := range entry.Mutants {
			place := slices.IndexFunc(all, func(m bugs.Mutant) bool { return m.Name == name && m.Assignment == assignment })
			if place < 0 {
				t.Fatalf("%s has no mutant %s", assignment, name)
			}
			table += fmt.Sprintf("| %s | `%s` | %s | %s |\n", cell, name, all[place].Bug, all[place].CaughtBy)
			paired[name], cell = true, ""
		}
	}
	for _, m := range all {
		if m.Assignment == assignment && !paired[m.Name] {
			t.Errorf("%s is paired with no sentence", m.Name)
		}
	}
	return table
}

func TestEverySentenceOfAHandoutIsPairedInTheDocs(t *testing.T) {
	const path = "../../docs/mutants.md"
	page := read(t, path)
	want, _, _ := strings.Cut(page, "\n## "+catalog.All()[0].Title+"\n")
	for _, a := range catalog.All() {
		want += "\n## " + a.Title + "\n\n" + tableOf(t, a.Name, mutants(t))
	}
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if diff := cmp.Diff(want, page); diff != "" {
		t.Errorf("docs/mutants.md is out of date; run this test with -update:\n%s", diff)
	}
}
