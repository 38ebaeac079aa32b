package intake

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/nearmiss"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxWrapping folders may lie around a submission.
const maxWrapping = 12

// findings is what lies in a folder, down to its shallowest manifests.
type findings struct {
	// others has all files but the archives.
	manifests, archives, others []string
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
					found.others = append(found.others, name)
					if strings.EqualFold(child.Name(), nearmiss.Manifest) || nearmiss.IsManifest(child.Name()) && readsLikeManifest(filepath.Join(dir, name)) {
						files = append(files, child.Name())
					}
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

var runKey = lazy.MustCompile(`(?im)(^|[\s{"])run"?\s*:`)

// glance gives the start of a regular file as text.
func glance(path string) string {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return ""
	}
	data, _ := archive.Start(path, 64<<10)
	file, err := textfile.Decode(path, data)
	if err != nil {
		return ""
	}
	return file.Text
}

func readsLikeManifest(path string) bool {
	return runKey.MatchString(glance(path))
}

// homesOf lists the shallowest folders that have one of some names in them.
func homesOf(dir string, names []string) (homes []string) {
	for folders, depth := []string{"."}, 0; homes == nil && depth <= maxWrapping; depth++ {
		var deeper []string
		for _, folder := range folders {
			children := contents(filepath.Join(dir, folder))
			if slices.ContainsFunc(children, func(child fs.DirEntry) bool { return slices.Contains(names, child.Name()) }) {
				homes = append(homes, folder)
			}
			for _, child := range children {
				if child.IsDir() {
					deeper = append(deeper, path.Join(folder, child.Name()))
				}
			}
		}
		folders = deeper
	}
	return homes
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
