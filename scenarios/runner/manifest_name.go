package runner

import (
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/boneyard/boneyard/scenarios/internal/lazy"
)

// ManifestName is the file that describes a submission.
const ManifestName = "submission.yaml"

var yamlName = lazy.MustCompile(`^(\pL+)(?: ?\(\d+\)|-\d+| - copy| copy)?(?:\.ya?ml)+(?:\.txt)*$`)

// IsManifest says whether a file of this name is meant to be one, as editors, browsers and haste name it.
func IsManifest(name string) bool {
	match := yamlName.FindStringSubmatch(strings.ToLower(strings.TrimSpace(name)))
	return match != nil && levenshtein.ComputeDistance(match[1], "submission") <= 2
}

// Manifests picks from the files of one folder: the right name if it is there, and else all near misses.
func Manifests(names []string) (found []string) {
	for _, name := range names {
		if name == ManifestName {
			return []string{name}
		}
		if IsManifest(name) {
			found = append(found, name)
		}
	}
	return found
}
