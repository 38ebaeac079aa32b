package lms

import (
	"cmp"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

var (
	// moodleName has the student, the participant's number, the kind of submission, and a file's own name
	// if the download has no folders.
	moodleName = lazy.MustCompile(`^(.+)_(\d+)_assignsubmission_([a-z]+)(?:_(.*))?$`)
	// A group's work has the group's number, which an import would take for some participant's. Without a roster only its name tells.
	moodleGroup = lazy.MustCompile(`(?i)^(group|grupo|groupe|gruppe|gruppo|groep|team|equip[aeo]|default group)(\PL[^-]*)?$`)
)

func fromMoodle(items []*item) (handins []Handin, others []*item) {
	groups, others := group(items, func(it *item) string {
		match := moodleName.FindStringSubmatch(it.name)
		if match == nil {
			return ""
		}
		return match[1] + "_" + match[2]
	})
	for _, files := range groups {
		match := moodleName.FindStringSubmatch(files[0].name)
		h := Handin{Name: strings.TrimSpace(match[1]), Provenance: scenarios.Provenance{Platform: scenarios.Moodle, ID: match[2], Aliases: aliasesOf(files)}}
		h.Provenance.Name = h.Name
		if !moodleGroup.MatchString(h.Name) {
			h.Senders = []scenarios.Student{{Name: h.Name, Moodle: h.ID}}
		}
		for _, it := range files {
			switch match := moodleName.FindStringSubmatch(it.name); {
			case match[3] != "file":
			case it.isFolder:
				h.Parts = append(h.Parts, it.as(match[4]))
			default:
				h.Parts = append(h.Parts, it.as(cmp.Or(match[4], it.name)))
			}
		}
		h.TextOnly = h.Parts == nil
		handins = append(handins, h)
	}
	return handins, others
}
