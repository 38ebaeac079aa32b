package scaffold

import (
	"fmt"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/boneyard/boneyard/docs"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxStatementBytes leaves room for a PDF with pictures.
const maxStatementBytes = 32 << 20

var link = regexp.MustCompile(`\[([^]]+)\]\(([\w./-]+)(#[\w-]+)?\)`)

// addPages adds the statement, and the pages of the manual that a student needs.
func (f files) addPages() error {
	places := map[string]string{"glossary.md": "GLOSSARY.md"}
	for _, page := range []string{"student.md", "installing.md", "features.md", "reports.md", "runs.md", "exploring.md"} {
		places[page] = "manual/" + page
	}
	if f.Contract == nil {
		places[f.Name+".md"] = "HANDOUT.md"
		places["submissions.md"] = "SUBMISSIONS.md"
	}
	for page, place := range places {
		text, err := docs.Handouts.ReadFile(page)
		if err != nil {
			return err
		}
		f.texts[place] = link.ReplaceAllStringFunc(string(text), func(found string) string { return f.relink(found, place, places) })
	}
	if f.Contract == nil {
		return nil
	}
	f.texts["HANDOUT.md"] = fmt.Sprintf("# %s\n\nThis page says what Boneyard checks. The [glossary](GLOSSARY.md) explains the terms.\n\n%s", f.Title, f.Contract.Summary)
	return f.addStatement()
}

// relink leaves only the words of a link to something that the hand-out does not have.
func (f files) relink(found, from string, places map[string]string) string {
	parts := link.FindStringSubmatch(found)
	words, target, anchor := parts[1], places[parts[2]], parts[3]
	proto := "proto/" + path.Base(parts[2])
	if f.texts[proto] != "" {
		target = proto
	}
	if target == "" {
		return words
	}
	return "[" + words + "](" + strings.Repeat("../", strings.Count(from, "/")) + target + anchor + ")"
}

func (f files) addStatement() error {
	if f.StatementName() == "" {
		return nil
	}
	info, err := os.Stat(f.Contract.Statement)
	if err != nil || !info.Mode().IsRegular() || info.Size() > maxStatementBytes {
		return textfile.Problems{{
			File: f.Contract.Path, Cause: fmt.Sprintf("the statement %s is not a file of at most %d MB", f.Contract.Statement, maxStatementBytes>>20),
			Hint: "check the path after statement:, which starts in the folder of this file",
		}}
	}
	content, err := os.ReadFile(f.Contract.Statement)
	f.texts[f.StatementName()] = string(content)
	return err
}
