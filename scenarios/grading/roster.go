package grading

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Entry is one submission of a class.
type Entry struct {
	Name string
	// Folder is its name in the output, made safe and unique.
	Folder string
	path   string
}

var (
	archiveName = regexp.MustCompile(`(?i)\.(zip|tar\.gz|tgz|tar)$`)
	// foreignArchive is listed and flagged, since to pass it over would lose a student.
	foreignArchive = regexp.MustCompile(`(?i)\.(rar|7z|tar\.(xz|bz2|zst))$`)
	unsafeInFolder = regexp.MustCompile(`[^\pL\pN._-]+`)
)

func isArchive(path string) bool {
	return archiveName.MatchString(path) || foreignArchive.MatchString(path)
}

func newEntry(path string) Entry {
	absolute, _ := filepath.Abs(path)
	name := filepath.Base(absolute)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		name = foreignArchive.ReplaceAllString(archiveName.ReplaceAllString(name, ""), "")
	}
	return Entry{Name: norm.NFC.String(strings.ToValidUTF8(name, "?")), path: path}
}

// Roster lists the submissions in some paths, by name. Each is a submission, or a folder of them;
// single says that none is a folder of them. The output folder is passed over.
func Roster(paths []string, single bool, out string) ([]Entry, textfile.Problems) {
	var entries []Entry
	var problems textfile.Problems
	for _, path := range paths {
		info, err := os.Stat(path)
		_, noManifest := os.Lstat(filepath.Join(path, runner.ManifestName))
		switch {
		case err != nil:
			problems = append(problems, textfile.Problem{File: path, Cause: "there is no such file or folder", Hint: "check the path"})
		case !info.IsDir() && !isArchive(path):
			problems = append(problems, textfile.Problem{File: path, Cause: "this is neither a folder nor an archive", Hint: "use zip or tar.gz"})
		case !info.IsDir() || single || noManifest == nil:
			entries = append(entries, newEntry(path))
		default:
			entries = append(entries, listClass(path, out, &problems)...)
		}
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(nameKey(a.Name), nameKey(b.Name)) })
	taken := map[string]bool{"index.html": true, "junit.xml": true, "report.json": true, "grades.csv": true}
	for i := range entries {
		e := &entries[i]
		if i > 0 && nameKey(e.Name) == nameKey(entries[i-1].Name) {
			problems = append(problems, textfile.Problem{File: e.path, Cause: "this has the same name as " + entries[i-1].path, Hint: "remove or rename one"})
		}
		base := cmp.Or(strings.TrimLeft(textfile.Shorten(unsafeInFolder.ReplaceAllString(e.Name, "-"), 100), "._-"), "submission")
		for n := 1; e.Folder == "" || taken[strings.ToLower(e.Folder)]; n++ {
			if e.Folder = base; n > 1 {
				e.Folder = fmt.Sprintf("%s-%d", base, n)
			}
		}
		taken[strings.ToLower(e.Folder)] = true
	}
	return entries, problems
}

func listClass(dir, out string, problems *textfile.Problems) (entries []Entry) {
	children, err := os.ReadDir(dir)
	outInfo, _ := os.Stat(out)
	for _, child := range children {
		path := filepath.Join(dir, child.Name())
		info, err := os.Stat(path)
		switch {
		case isDebris(child.Name()), err == nil && outInfo != nil && os.SameFile(info, outInfo):
		case err != nil || info.IsDir() || isArchive(path):
			entries = append(entries, newEntry(path))
		default:
			*problems = append(*problems, textfile.Problem{File: path, Warning: true, Cause: "this is neither a folder nor an archive, and is not graded"})
		}
	}
	if entries == nil {
		cause := "the folder has no submission"
		if err != nil {
			cause = err.Error()
		}
		*problems = append(*problems, textfile.Problem{File: dir, Cause: cause, Hint: "if it is one itself, add submission.yaml or pass --single"})
	}
	return entries
}

func isDebris(name string) bool {
	return strings.HasPrefix(name, ".") || name == "__MACOSX" || name == "Thumbs.db"
}
