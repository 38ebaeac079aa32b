package scaffold

import (
	"cmp"
	"path"
	"regexp"

	"github.com/boneyard/boneyard/docs"
)

// manual is where the pages are that a student's folder does not get.
const manual = "https://github.com/boneyard/boneyard/blob/main/"

var link = regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]+)?\)`)

// addHandout adds a built-in assignment's page as HANDOUT.md, with the pages that it needs most.
func addHandout(files map[string]string, assignment string) {
	places := map[string]string{assignment + ".md": "HANDOUT.md", "glossary.md": "GLOSSARY.md", "submissions.md": "SUBMISSIONS.md"}
	for page, place := range places {
		text, _ := docs.Handouts.ReadFile(page)
		files[place] = link.ReplaceAllStringFunc(string(text), func(found string) string {
			parts := link.FindStringSubmatch(found)
			target, proto := places[parts[1]], "proto/"+path.Base(parts[1])
			if files[proto] != "" {
				target = proto
			}
			return "](" + cmp.Or(target, manual+path.Join("docs", parts[1])) + parts[2] + ")"
		})
	}
}
