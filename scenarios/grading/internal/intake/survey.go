package intake

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/nearmiss"
)

// maxWrapping folders may lie around a submission.
const maxWrapping = 12

// findings is what lies in a folder, down to its shallowest manifests.
type findings struct {
	manifests, archives []string
	// hasSource is set if there is more than archives and documents.
	hasSource bool
}

// survey passes over some archives, and follows no link.
func survey(dir string, passed map[string]bool) (found findings) {
	for folders, depth := []string{"."}, 0; found.manifests == nil && depth <= maxWrapping; depth++ {
		var deeper []string
		for _, folder := range folders {
			var files []string
			for _, child := range contents(filepath.Join(dir, folder)) {
				switch name := path.Join(folder, child.Name()); {
				case child.IsDir():
					deeper = append(deeper, name)
				case passed[name]:
				case child.Type().IsRegular() && archive.Is(filepath.Join(dir, name)):
					found.archives = append(found.archives, name)
				default:
					files = append(files, child.Name())
					found.hasSource = found.hasSource || !document.MatchString(child.Name())
				}
			}
			for _, name := range nearmiss.Manifests(files) {
				found.manifests = append(found.manifests, path.Join(folder, name))
			}
		}
		folders = deeper
	}
	return found
}

func contents(dir string) []fs.DirEntry {
	children, _ := os.ReadDir(dir)
	return slices.DeleteFunc(children, func(child fs.DirEntry) bool { return IsHidden(child.Name()) })
}

// unwrap goes down through folders that are alone, but not into one that a command names. A report
// or a readme beside such a folder does not count.
func unwrap(dir string, named []string) string {
	for range maxWrapping {
		children := slices.DeleteFunc(contents(dir), func(child fs.DirEntry) bool {
			return !child.IsDir() && document.MatchString(child.Name()) && !slices.Contains(named, child.Name())
		})
		if len(children) != 1 || !children[0].IsDir() {
			break
		}
		inner := filepath.Join(dir, children[0].Name())
		// A wrapping folder may have the name of one within it.
		if slices.Contains(named, children[0].Name()) && !exists(filepath.Join(inner, children[0].Name())) {
			break
		}
		dir = inner
	}
	return dir
}
