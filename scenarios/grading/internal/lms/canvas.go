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
	// canvasName has the student or the group, the mark of late work, the user's number, and either the upload's number
	// and the file's own name, or the mark of a text or a link.
	canvasName = lazy.MustCompile(`^([^_]+(?:_[^_]*[^_\d][^_]*)*?)_((?i:late)_)?([1-9]\d*)_(?:([1-9]\d*)_(.+)|(?:text|link)\.html)$`)
	// numberedName is the other reading, for a group such as team_7. Canvas leaves a number at the end of a name as it is.
	numberedName = lazy.MustCompile(`^([^_]+(?:_[^_]*[^_\d][^_]*)*?_\d+)_((?i:late)_)?([1-9]\d*)_(?:([1-9]\d*)_(.+)|(?:text|link)\.html)$`)
	// Canvas numbers a file whose name the student has used before.
	renumbered = lazy.MustCompile(`^(.+)-\d{1,2}(?:-[0-9a-f-]{36})?((?:\.tar)?\.\w+)$`)
)

// canvasFile is one way to read a name.
type canvasFile struct {
	scenarios.Upload
	isLate bool
}

func readingsOf(name string) (readings []canvasFile) {
	for _, pattern := range []*lazy.Regexp{canvasName, numberedName} {
		match := pattern.FindStringSubmatch(name)
		if match != nil {
			readings = append(readings, canvasFile{scenarios.Upload{Name: match[1], User: match[3], Number: match[4], File: match[5]}, match[2] != ""})
		}
	}
	return readings
}

// readCanvas leaves a file two readings only if the rest of the download cannot tell. In team_7_482_910_a.zip, the user
// is 482, or else 7 has handed in 910_a.zip. Canvas numbers its uploads in one sequence, so those of a class are of one size.
func readCanvas(items []*item) map[*item][]canvasFile {
	const longestGroupNumber = 3
	all, sizes, users := map[*item][]canvasFile{}, map[int]bool{}, map[string]map[string]bool{}
	for _, it := range items {
		readings := readingsOf(it.name)
		if readings == nil {
			continue
		}
		all[it] = readings
		first := readings[0]
		sizes[len(first.Number)] = sizes[len(first.Number)] || len(readings) == 1
		if users[first.Name] == nil {
			users[first.Name] = map[string]bool{}
		}
		users[first.Name][first.User] = true
	}
	for it, readings := range all {
		first, last := readings[0], readings[len(readings)-1]
		switch {
		case first.isLate, sizes[len(first.Number)] && !sizes[len(last.Number)]:
			all[it] = readings[:1]
		case sizes[len(last.Number)] && !sizes[len(first.Number)], len(users[first.Name]) > 1 && len(first.User) <= longestGroupNumber:
			all[it] = readings[len(readings)-1:]
		case len(first.User) > longestGroupNumber:
			all[it] = readings[:1]
		}
	}
	return all
}

// fromCanvas takes no item unless the names fit together, since people make up such names too:
// group_1_2026_final.zip is none of Canvas's.
func fromCanvas(items []*item) (handins []Handin, others []*item) {
	readings := readCanvas(items)
	groups, others := group(items, func(it *item) string { return append(readings[it], canvasFile{})[0].User })
	names, uploaders := map[string]bool{}, map[string]string{}
	for _, files := range groups {
		first := readings[files[0]][0]
		h := Handin{Name: first.Name, Provenance: scenarios.Provenance{Platform: scenarios.Canvas, ID: first.User, Aliases: aliasesOf(files), IsLate: first.isLate}}
		for _, reading := range readings[files[0]] {
			h.Uploads = append(h.Uploads, reading.Upload)
		}
		if len(h.Uploads) == 1 {
			h.Senders = []scenarios.Student{{Name: first.Name, Canvas: first.User}}
		}
		for _, it := range files {
			file := readings[it][0]
			if file.Name != h.Name || uploaders[file.Number] != "" && uploaders[file.Number] != h.ID {
				return nil, items
			}
			if file.Number != "" {
				uploaders[file.Number] = h.ID
				h.Parts = append(h.Parts, it.as(file.File))
			}
		}
		h.TextOnly = h.Parts == nil
		h.Parts = withOwnNames(h.Parts)
		names[h.Name] = true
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
