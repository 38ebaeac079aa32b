package lms

import (
	"maps"
	"path"
	"slices"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

var (
	// canvasName has the student, the user's number, and either the upload's number and the file's own
	// name, or the mark of a text or a link.
	canvasName = lazy.MustCompile(`^([^_]+(?:_[^_\d]+)*?)_(?i:late_)?([1-9]\d*)_(?:([1-9]\d*)_(.+)|(?:text|link)\.html)$`)
	// Canvas numbers a file whose name the student has used before.
	renumbered = lazy.MustCompile(`^(.+)-\d{1,2}(?:-[0-9a-f-]{36})?((?:\.tar)?\.\w+)$`)
)

// fromCanvas takes no item unless the names fit together, since people make up such names too:
// group_1_2026_final.zip is none of Canvas's.
func fromCanvas(items []*item) (handins []Handin, others []*item) {
	groups, others := group(items, func(it *item) string {
		match := canvasName.FindStringSubmatch(it.name)
		if match == nil {
			return ""
		}
		return match[2]
	})
	names, uploaders := map[string]bool{}, map[string]string{}
	for _, files := range groups {
		first := canvasName.FindStringSubmatch(files[0].name)
		h := Handin{Name: first[1], Provenance: scenarios.Provenance{
			Platform: scenarios.Canvas, ID: first[2], Aliases: aliasesOf(files), Senders: []scenarios.Student{{Name: first[1], Canvas: first[2]}},
		}}
		for _, it := range files {
			match := canvasName.FindStringSubmatch(it.name)
			if match[1] != h.Name || uploaders[match[3]] != "" && uploaders[match[3]] != h.ID {
				return nil, items
			}
			if match[3] != "" {
				uploaders[match[3]] = h.ID
				h.Parts = append(h.Parts, it.as(match[4]))
			}
		}
		h.Parts, h.TextOnly, names[h.Name] = withOwnNames(h.Parts), h.Parts == nil, true
		handins = append(handins, h)
	}
	if 2*len(others) > len(items) || len(names) == 1 && (len(handins) > 2 || countsFromOne(uploaders)) {
		return nil, items
	}
	return handins, others
}

// countsFromOne says whether several uploads have numbers as low as those of a course's groups.
func countsFromOne(uploaders map[string]string) bool {
	return len(uploaders) > 1 && !slices.ContainsFunc(slices.Collect(maps.Keys(uploaders)), func(upload string) bool { return len(upload) > 2 })
}

// withOwnNames takes Canvas's numbers off, where that makes no two names alike.
func withOwnNames(parts []intake.Part) []intake.Part {
	own := func(part intake.Part) string { return renumbered.ReplaceAllString(part.As, "$1$2") }
	renamed := slices.Clone(parts)
	for i, part := range parts {
		if !slices.ContainsFunc(parts, func(other intake.Part) bool { return other != part && own(other) == own(part) }) {
			renamed[i].As = own(part)
		}
		// The number may be the student's own, and a second copy of a script does no harm.
		if renamed[i] != part && slices.Contains([]string{".py", ".js", ".sh", ".jar"}, path.Ext(part.As)) {
			renamed = append(renamed, part)
		}
	}
	return renamed
}
