package identity

import (
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/table"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

var (
	notInMoodleFile = lazy.MustCompile("[\\pC&<>\"`|':\\\\/]")
	notInCanvasFile = lazy.MustCompile(`[^\pL\pM\pN_]`)
	betweenScores   = lazy.MustCompile(`_(\d+)_`)
	notInRepository = lazy.MustCompile(`[^a-z0-9._-]+`)
)

// onMoodle is a name as it stands in a download. Moodle keeps underscores for its own use.
func onMoodle(name string) string {
	return table.Key(notInMoodleFile.ReplaceAllString(strings.ReplaceAll(name, "_", " "), ""))
}

// groupOnMoodle is for a group's name, which Moodle first makes safe for HTML.
func groupOnMoodle(name string) string {
	return onMoodle(strings.ReplaceAll(name, "&", "&amp;"))
}

// onCanvas is a group's name in a download, or a person's with the family name first.
func onCanvas(name string) string {
	return notInCanvasFile.ReplaceAllString(betweenScores.ReplaceAllString(table.Key(name), "$1"), "")
}

// onGitHub is a user's or a team's name at the end of a repository's.
func onGitHub(name string) string {
	return strings.Trim(notInRepository.ReplaceAllString(table.Key(name), "-"), "-")
}
