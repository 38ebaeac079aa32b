package grading

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxWrapping folders may lie around a submission.
const maxWrapping = 4

// intake is a submission that has been brought into its cell.
type intake struct {
	digest string
	dir    string
	// manifest is nil if unfit says why the submission cannot be run.
	manifest *textfile.File
	unfit    scenarios.Finding
}

func (c *Class) takeIn(e Entry, work string) (in intake) {
	info, err := os.Stat(e.path)
	switch {
	case err != nil:
	case info.IsDir():
		err = tree.Copy(e.path, work)
	case foreignArchive.MatchString(e.path):
		err = errors.New("only zip and tar.gz archives can be read; unpack it by hand")
	default:
		err = tree.Unpack(e.path, work)
	}
	if err == nil {
		in.digest, err = tree.Digest(work)
	}
	switch {
	case errors.As(err, new(tree.Refusal)):
		in.unfit = scenarios.Failf("submission", "The submission is refused: %s.", strings.ReplaceAll(err.Error(), work, ""))
	case err != nil:
		in.unfit = scenarios.Errorf("submission", "The submission could not be read: %v.", err)
	default:
		c.findManifest(work, &in)
	}
	return in
}

func (c *Class) findManifest(work string, in *intake) {
	var err error
	var own *runner.Submission
	switch found := shallowestManifests(work); {
	case len(found) > 1:
		in.unfit = scenarios.Failf("submission", "The submission has more than one manifest: %s.", textfile.List(found, "and"))
		return
	case len(found) == 1:
		in.dir = filepath.Join(work, filepath.Dir(found[0]))
		if in.manifest, err = textfile.Read(filepath.Join(work, found[0])); err == nil {
			in.manifest.Name = runner.ManifestName
			own, err = runner.ParseSubmission(in.manifest, in.dir, termsFor(c.Assignment))
		}
		if err == nil && own.Console != nil && c.ContractOnly {
			in.manifest, in.unfit = nil, scenarios.Failf("submission", "The submission asks for console mode, and this course needs the gRPC contract.")
		}
	case c.Manifest != nil:
		in.dir, in.manifest = c.unwrap(work), c.Manifest
	default:
		in.unfit = scenarios.Failf("submission", "The submission has no %s.", runner.ManifestName)
	}
	if err != nil {
		in.manifest, in.unfit = nil, scenarios.Failf("submission", "The submission's %s is wrong.", runner.ManifestName)
		in.unfit.Detail = strings.ReplaceAll(err.Error(), work+string(filepath.Separator), "")
	}
}

// shallowestManifests follows no link: one could lead to a hidden feature, which an error would quote.
func shallowestManifests(work string) (found []string) {
	for folders, depth := []string{"."}, 0; found == nil && depth <= maxWrapping; depth++ {
		var deeper []string
		for _, folder := range folders {
			for _, child := range contents(filepath.Join(work, folder)) {
				if path := filepath.Join(folder, child.Name()); child.IsDir() {
					deeper = append(deeper, path)
				} else if child.Type().IsRegular() && strings.EqualFold(child.Name(), runner.ManifestName) {
					found = append(found, path)
				}
			}
		}
		folders = deeper
	}
	return found
}

func contents(dir string) []fs.DirEntry {
	children, _ := os.ReadDir(dir)
	return slices.DeleteFunc(children, func(child fs.DirEntry) bool { return isDebris(child.Name()) })
}

// unwrap goes down through folders that are alone, but not into one that the manifest names. A
// report or a readme beside such a folder does not count.
func (c *Class) unwrap(dir string) string {
	var named []string
	if s, err := runner.ParseSubmission(c.Manifest, dir, termsFor(c.Assignment)); err == nil {
		for _, word := range slices.Concat(append(slices.Collect(maps.Values(s.Run)), s.Build)...) {
			first, _, _ := strings.Cut(filepath.ToSlash(filepath.Clean(word)), "/")
			named = append(named, first)
		}
	}
	for range maxWrapping {
		children := slices.DeleteFunc(contents(dir), func(child fs.DirEntry) bool {
			return !child.IsDir() && slices.Contains([]string{".pdf", ".md", ".docx"}, strings.ToLower(filepath.Ext(child.Name())))
		})
		if len(children) != 1 || !children[0].IsDir() {
			break
		}
		inner := filepath.Join(dir, children[0].Name())
		// A wrapping folder may have the name of one within it.
		if _, twice := os.Lstat(filepath.Join(inner, children[0].Name())); twice != nil && slices.Contains(named, children[0].Name()) {
			break
		}
		dir = inner
	}
	return dir
}
