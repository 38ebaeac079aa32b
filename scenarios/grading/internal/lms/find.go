// Package lms finds who handed in what, in plain folders and in the bulk downloads of Moodle, Canvas,
// Blackboard and Gradescope. It unpacks nothing.
package lms

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/grading/internal/archive"
	"github.com/boneyard/boneyard/scenarios/grading/internal/intake"
	"github.com/boneyard/boneyard/scenarios/internal/tree"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// maxWrapping folders may lie around a download.
const maxWrapping = 4

// Handin is the work of one student or group.
type Handin struct {
	Name string
	scenarios.Provenance
	Parts []intake.Part
	// TextOnly is set if a text or a link was handed in instead of files.
	TextOnly bool
	// Patches are the files that staff keep beside it.
	Patches []string
	// Argument is the folder or the archive of the command line in which it was found, if any.
	Argument string
}

type finder struct {
	out      os.FileInfo
	handins  []Handin
	problems textfile.Problems
	// hasOneArgument is false for "grade class/*", where a folder that looks like a class may be a student's.
	hasOneArgument bool
	// patches holds, by folder, those in it by the names that they are for.
	patches map[string]map[string][]string
}

// Find lists the submissions in some paths. Each is one, or holds a class; single says that none
// holds a class. Grading folders are passed over, and out without a warning.
func Find(paths []string, single bool, out string) ([]Handin, textfile.Problems) {
	f := finder{hasOneArgument: len(paths) == 1, patches: map[string]map[string][]string{}}
	f.out, _ = os.Stat(out)
	var items []*item
	for _, path := range paths {
		_, err := os.Stat(path)
		if err != nil {
			f.problems = append(f.problems, textfile.Problem{File: path, Cause: "there is no such file or folder", Hint: "check the path"})
			continue
		}
		items = append(items, onDisk(path))
	}
	if !single {
		f.handins, items = recognise(items)
	}
	for _, it := range items {
		before := len(f.handins)
		switch {
		case !it.isFolder && !it.isArchive():
			f.problems = append(f.problems, textfile.Problem{File: it.Path, Cause: "this is neither a folder nor an archive", Hint: "name the folder that it is in"})
		case single:
			f.addPlain(it)
		case it.isFolder:
			f.addFolder(it)
		default:
			f.addArchive(it)
		}
		for i := before; i < len(f.handins); i++ {
			f.handins[i].Argument = it.Path
		}
	}
	return f.handins, f.problems
}

func (f *finder) addPlain(it *item) {
	name := it.name
	if !it.isFolder {
		name = archive.Stem(name)
	}
	f.handins = append(f.handins, Handin{Name: name, Parts: []intake.Part{it.whole()}, Patches: f.patchesBeside(it, name)})
}

var patchExtensions = []string{".patch", ".diff"}

// IsPatch goes by a file's name.
func IsPatch(name string) bool {
	return slices.Contains(patchExtensions, strings.ToLower(filepath.Ext(name)))
}

// patchesBeside finds alice.patch for alice.zip or alice/. Nothing in an archive is staff's.
func (f *finder) patchesBeside(it *item, name string) []string {
	if it.Member != "" {
		return nil
	}
	absolute, _ := filepath.Abs(it.Path)
	dir := filepath.Dir(absolute)
	if f.patches[dir] == nil {
		f.patches[dir] = map[string][]string{}
		siblings, _ := os.ReadDir(dir)
		for _, sibling := range siblings {
			owner := patchedBy(sibling.Name())
			f.patches[dir][owner] = append(f.patches[dir][owner], filepath.Join(dir, sibling.Name()))
		}
		delete(f.patches[dir], "")
	}
	return f.patches[dir][strings.ToLower(name)]
}

// patchedBy gives the name of the submission that a file is a patch for, in lower case, or "".
func patchedBy(file string) string {
	if !IsPatch(file) {
		return ""
	}
	return strings.ToLower(archive.Stem(intake.CleanName(strings.TrimSuffix(file, filepath.Ext(file)))))
}

func (f *finder) addFolder(it *item) {
	children, err := it.children()
	if isProject(children) {
		f.addPlain(it)
		return
	}
	before := len(f.handins)
	f.addClass(children, f.hasOneArgument)
	if len(f.handins) == before {
		cause := "the folder has no submission"
		if err != nil {
			cause = err.Error()
		}
		f.problems = append(f.problems, textfile.Problem{File: it.Path, Cause: cause, Hint: "if it is one itself, add submission.yaml or pass --single"})
	}
}

// isProject goes by a solution file, or by a manifest, unless that is staff's own, beside what plainly is a class.
func isProject(children []*item) bool {
	if slices.ContainsFunc(children, isSolution) {
		return !isDownload(children, 2)
	}
	var manifests, archives, projects int
	hasRightName := false
	for _, child := range children {
		switch {
		case isManifest(child):
			manifests++
			hasRightName = hasRightName || child.name == runner.ManifestName
		case child.isArchive():
			archives++
		case child.isFolder:
			inner, _ := child.children()
			if slices.ContainsFunc(inner, isManifest) {
				projects++
			}
		}
	}
	onlyArchives := archives > 1 && manifests+archives == len(children)
	return manifests > 0 && !onlyArchives && !isDownload(children, 2) && (hasRightName || archives+projects < 2)
}

// addArchive takes an archive for a class if a platform named its entries, or if several are projects.
func (f *finder) addArchive(it *item) {
	children, err := unwrapped(it)
	projects := slices.DeleteFunc(slices.Clone(children), func(child *item) bool { return !child.holdsProject() })
	switch {
	case isProject(children), len(projects) < 2 && !isDownload(children, 1):
		f.addPlain(it)
	case err != nil:
		f.problems = append(f.problems, textfile.Problem{File: it.Path, Cause: "this class cannot be read to its end: " + err.Error(), Hint: "download it again"})
	default:
		f.addClass(children, false)
	}
}

// unwrapped lists an item, or the folder that is alone in it.
func unwrapped(it *item) ([]*item, error) {
	children, err := it.children()
	for depth := 0; depth < maxWrapping && len(children) == 1 && children[0].isFolder && !children[0].isLink && !isDownload(children, 1); depth++ {
		children, _ = children[0].children()
	}
	return children, err
}

// withoutLinks refuses the links that a student could have made. No platform makes any.
func (f *finder) withoutLinks(children []*item, isStaffs bool) []*item {
	_, plain := recognise(slices.DeleteFunc(slices.Clone(children), func(it *item) bool { return it.name == gradescopeMetadata }))
	return slices.DeleteFunc(slices.Clone(children), func(it *item) bool {
		isRefused := it.isLink && (!isStaffs || !slices.Contains(plain, it))
		if isRefused {
			f.problems = append(f.problems, textfile.Problem{
				File: it.Path, Cause: "this is a link, which a student could have made",
				Hint: "if it is yours, name it as an argument; if not, name the student's folder and pass --single",
			})
		}
		return isRefused
	})
}

// addClass takes isStaffs for a folder that no student has made.
func (f *finder) addClass(children []*item, isStaffs bool) {
	handins, others := recognise(f.withoutLinks(children, isStaffs))
	f.handins = append(f.handins, handins...)
	isNamed := map[string]bool{}
	for _, name := range aliasesOf(others) {
		isNamed[strings.ToLower(name)] = true
	}
	for _, it := range others {
		info, _ := os.Stat(it.Path)
		switch {
		case isGradingFolder(it) && os.SameFile(info, f.out):
		case isGradingFolder(it):
			f.problems = append(f.problems, textfile.Problem{File: it.Path, Warning: true, Cause: "this is a grading folder, and is not graded"})
		case it.Member == "" && isNamed[patchedBy(it.name)]:
		case !it.isFolder && !it.isArchive():
			f.problems = append(f.problems, textfile.Problem{File: it.String(), Warning: true, Cause: "this is neither a folder nor an archive, and is not graded"})
		case holdsDownload(it):
			inner, _ := unwrapped(it)
			f.addClass(inner, false)
		default:
			f.addPlain(it)
		}
	}
}

// isGradingFolder goes by the staff folder, or by the lock if a run ended before it made that.
func isGradingFolder(it *item) bool {
	dir := tree.At(it.Path)
	children, _ := dir.List()
	isBare := !slices.ContainsFunc(children, func(child fs.FileInfo) bool { return !intake.IsHidden(child.Name()) })
	hasResults := dir.Join(scenarios.StaffFolder).IsFolder() && runner.ManifestIn(it.Path) == ""
	return hasResults || isBare && dir.Join(scenarios.LockFile).Exists()
}

// holdsDownload is wary of a lone name like Canvas's, which a student may well give a file.
func holdsDownload(it *item) bool {
	if !it.isFolder && (it.Member != "" || !archive.Indexed(archive.OnDisk(it.Path))) {
		return false
	}
	leastFromCanvas := 2
	if strings.HasPrefix(it.name, "submissions") {
		leastFromCanvas = 1
	}
	children, err := unwrapped(it)
	return err == nil && !slices.ContainsFunc(children, isManifest) && isDownload(children, leastFromCanvas)
}

func isDownload(items []*item, leastFromCanvas int) bool {
	canvas, _ := fromCanvas(items)
	return len(canvas) >= leastFromCanvas || slices.ContainsFunc(items, func(it *item) bool {
		return moodleName.MatchString(it.name) || blackboardName.MatchString(it.name) || it.name == gradescopeMetadata
	})
}

// recognise returns what the platforms have named, and the other items.
func recognise(items []*item) (handins []Handin, others []*item) {
	for _, platform := range []func([]*item) ([]Handin, []*item){fromMoodle, fromBlackboard, fromGradescope, fromCanvas} {
		var found []Handin
		found, items = platform(items)
		handins = append(handins, found...)
	}
	return handins, items
}

// group gathers the items whose names have one key. Those with an empty key are the others.
func group(items []*item, keyOf func(*item) string) (groups [][]*item, others []*item) {
	places := map[string]int{}
	for _, it := range items {
		key := keyOf(it)
		place, known := places[key]
		switch {
		case key == "":
			others = append(others, it)
		case known:
			groups[place] = append(groups[place], it)
		default:
			places[key] = len(groups)
			groups = append(groups, []*item{it})
		}
	}
	return groups, others
}

// aliasesOf lists the names that items have as plain submissions, by which older grades know them.
func aliasesOf(items []*item) (names []string) {
	for _, it := range items {
		if it.isFolder {
			names = append(names, it.name)
		} else if archive.Named(it.name) {
			names = append(names, archive.Stem(it.name))
		}
	}
	return names
}
