// Package likeness finds the submissions that share most of their source files. It knows only files that are the same but for
// their spaces and their comments, so it is a hint for staff, and no proof of anything.
package likeness

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
)

const (
	// A file below leastBytes is too short to be anybody's own.
	leastBytes = 200
	mostBytes  = 1 << 20
	mostFiles  = 500
	// A file that more than crowd submissions have was handed out.
	crowd = 20
)

// shipped has a line for each file of the solutions in Boneyard's own source: its fingerprint, and the solution's folder.
//
//go:embed shipped.txt
var shipped string

var (
	extensions = strings.Fields(".go .py .java .kt .scala .cs .js .mjs .ts .c .h .cc .cpp .hpp .rs .rb .ex .erl")
	generated  = lazy.MustCompile(`(?i)\.pb\.(go|h|cc)$|_pb2(_grpc)?\.py$|_pb\.js$|\.(designer|assemblyinfo)\.cs$|grpc\.(java|cs)$`)
	// An import names the project's own module, which a copy has to rename.
	unwritten = lazy.MustCompile(`(?m)^\s*(//|#|import\s|package\s|using\s|"[\w./-]+"\s*$).*$|\s+`)
)

// fingerprint is "" for a text that is too short.
func fingerprint(text string) string {
	const size = 6
	var code strings.Builder
	for line := range strings.Lines(text) {
		code.WriteString(unwritten.ReplaceAllString(strings.TrimPrefix(line, "\ufeff"), ""))
	}
	if code.Len() < leastBytes {
		return ""
	}
	sum := sha256.Sum256([]byte(code.String()))
	return hex.EncodeToString(sum[:size])
}

// SetOf gives the fingerprints of some texts.
func SetOf(texts []string) map[string]bool {
	set := map[string]bool{}
	for _, text := range texts {
		set[fingerprint(text)] = true
	}
	return set
}

// Fingerprints gives those of a folder's source files, but for those that students were given.
func Fingerprints(dir tree.Path, given map[string]bool) (all []string) {
	for _, name := range dir.Sources() {
		if len(all) == mostFiles || !slices.Contains(extensions, strings.ToLower(path.Ext(name))) || generated.MatchString(name) {
			continue
		}
		content, _ := dir.Join(name).Head(mostBytes)
		own := fingerprint(string(content))
		if own != "" && !given[own] {
			all = append(all, own)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

// Find takes the fingerprints of each submission.
func Find(sources map[string][]string) (found []scenarios.Likeness) {
	holders, solutions := map[string][]string{}, map[string][]string{}
	names := slices.Sorted(maps.Keys(sources))
	for _, name := range names {
		for _, file := range sources[name] {
			holders[file] = append(holders[file], name)
		}
	}
	for line := range strings.Lines(shipped) {
		file, solution, _ := strings.Cut(strings.TrimSpace(line), " ")
		solutions[file] = append(solutions[file], solution)
	}
	for _, name := range names {
		shared, own := map[scenarios.Likeness]int{}, 0
		for _, file := range sources[name] {
			others := holders[file]
			for _, solution := range solutions[file] {
				shared[scenarios.Likeness{Other: solution, IsShipped: true}]++
			}
			if len(others) > crowd && solutions[file] == nil {
				continue
			}
			own++
			for i := 0; i < len(others) && len(others) <= crowd; i++ {
				shared[scenarios.Likeness{Other: others[i]}]++
			}
		}
		delete(shared, scenarios.Likeness{Other: name})
		for _, l := range slices.SortedFunc(maps.Keys(shared), func(a, b scenarios.Likeness) int { return cmp.Compare(a.Other, b.Other) }) {
			if 2*shared[l] > own {
				found = append(found, scenarios.Likeness{Submission: name, Other: l.Other, IsShipped: l.IsShipped, Shared: shared[l], Files: own})
			}
		}
	}
	return found
}
