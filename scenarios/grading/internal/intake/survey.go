package intake

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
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
func survey(dir tree.Path, passed map[string]bool) (found findings) {
	for folders, depth := []string{"."}, 0; found.manifests == nil && depth <= maxWrapping; depth++ {
		var deeper []string
		for _, folder := range folders {
			var files []string
			for _, child := range contents(dir.Join(folder)) {
				switch name := path.Join(folder, child.Name()); {
				case child.IsDir():
					deeper = append(deeper, name)
				case passed[name]:
				case child.Mode().IsRegular() && archive.Is(dir.Join(name)):
					found.archives = append(found.archives, name)
				default:
					found.others = append(found.others, name)
					if strings.EqualFold(child.Name(), runner.ManifestName) || runner.IsManifest(child.Name()) && readsLikeManifest(dir.Join(name)) {
						files = append(files, child.Name())
					}
					found.hasSource = found.hasSource || !document.MatchString(child.Name())
				}
			}
			for _, name := range runner.Manifests(files) {
				found.manifests = append(found.manifests, path.Join(folder, name))
			}
		}
		folders = deeper
	}
	return found
}

var runKey = lazy.MustCompile(`(?im)(^|[\s{"])run"?\s*:`)

// glance gives the start of a regular file as text.
func glance(file tree.Path) string {
	data, _ := file.Head(64 << 10)
	start, err := textfile.Decode(file.Base(), tree.MendEncoding(data))
	if err != nil {
		return ""
	}
	return start.Text
}

func readsLikeManifest(file tree.Path) bool {
	return runKey.MatchString(glance(file))
}

// homesOf lists the shallowest folders that have one of some names in them.
func homesOf(dir tree.Path, names []string) (homes []string) {
	for folders, depth := []string{"."}, 0; homes == nil && depth <= maxWrapping; depth++ {
		var deeper []string
		for _, folder := range folders {
			children := contents(dir.Join(folder))
			if slices.ContainsFunc(children, func(child fs.FileInfo) bool { return slices.Contains(names, child.Name()) }) {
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

func contents(dir tree.Path) []fs.FileInfo {
	children, _ := dir.List()
	return slices.DeleteFunc(children, func(child fs.FileInfo) bool { return IsHidden(child.Name()) })
}

// unwrap goes down through folders that are alone, but not into one that a command names. A report
// or a readme beside such a folder does not count.
func unwrap(dir tree.Path, named []string) tree.Path {
	for range maxWrapping {
		children := slices.DeleteFunc(contents(dir), func(child fs.FileInfo) bool {
			return !child.IsDir() && document.MatchString(child.Name()) && !slices.Contains(named, child.Name())
		})
		if len(children) != 1 || !children[0].IsDir() {
			break
		}
		inner := dir.Join(children[0].Name())
		// A wrapping folder may have the name of one within it.
		if slices.Contains(named, children[0].Name()) && !inner.Join(children[0].Name()).Exists() {
			break
		}
		dir = inner
	}
	return dir
}
