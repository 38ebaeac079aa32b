package reports

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// Kind is what a folder holds.
type Kind string

const (
	// ReportFolder has the report of one run.
	ReportFolder Kind = "report"
	// GradingFolder has a class's grades, and is the only place that has them.
	GradingFolder Kind = "grading"
	// PagesFolder has a class's pages, rendered from another folder.
	PagesFolder Kind = "pages"

	emptyFolder   Kind = "empty"
	foreignFolder Kind = "foreign"
)

// markFile has the Kind of a folder, from before anything else is written there.
const markFile = ".boneyard"

// CallsFile has the calls that were guessed for a console submission.
const CallsFile = "calls.yaml"

// ownNames are those that Boneyard replaces in a folder of any kind.
var ownNames = []string{
	scenarios.ReportFile, PageFile, JUnitFile, cucumberFile, gradescopeFile, autolabFile, summaryFile, annotationsFile, HistoryFile, CallsFile,
	GradesFile, studentsFile, moodleFile, canvasFile, verdictsFile,
}

// Replaces says whether Boneyard would write over a file of this name in an output folder.
func Replaces(name string) bool {
	return slices.Contains(ownNames, strings.ToLower(name))
}

// KindOf says what a folder holds. One without a mark is known by the files that every release has written.
func KindOf(dir string) Kind {
	if slices.Contains([]Kind{ReportFolder, GradingFolder, PagesFolder}, markedKind(dir)) {
		return markedKind(dir)
	}
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	has := func(wanted ...string) bool {
		return !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(names, name) })
	}
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return foreignFolder
	case !slices.ContainsFunc(names, isContent):
		return emptyFolder
	case has(scenarios.StaffFolder, scenarios.LockFile):
		return GradingFolder
	case has(cucumberFile, autolabFile, annotationsFile):
		return ReportFolder
	case has(scenarios.ReportFile):
		return kindByResults(dir, names)
	}
	return foreignFolder
}

// isContent leaves out what a file manager, a file system or an interrupted run leaves behind.
func isContent(name string) bool {
	debris := []string{".ds_store", "thumbs.db", "desktop.ini", "lost+found", ".gitkeep", ".keep", scenarios.LockFile}
	return !slices.Contains(debris, strings.ToLower(name)) && !textfile.IsUnfinished(name)
}

// kindByResults is for a copy that has lost its hidden files, or that never had more than its results.
func kindByResults(dir string, names []string) Kind {
	isClass := slices.Contains(names, scenarios.StaffFolder) || slices.Contains(names, scenarios.LockFile)
	isBare := !slices.ContainsFunc(names, func(name string) bool { return Replaces(name) && name != scenarios.ReportFile && name != HistoryFile })
	if !isClass && !isBare {
		return foreignFolder
	}
	stored, err := open(filepath.Join(dir, scenarios.ReportFile))
	switch {
	case err != nil:
		return foreignFolder
	case stored.class == nil && isBare && stored.report.Submission != "":
		return ReportFolder
	case stored.class == nil || !isClass:
		return foreignFolder
	}
	attempts, _ := fs.Glob(os.DirFS(dir), scenarios.StaffFolder+"/*/"+scenarios.AttemptsFolder)
	if attempts == nil && !slices.Contains(names, scenarios.LockFile) {
		return PagesFolder
	}
	return GradingFolder
}

// GradingFolderAround gives the grading folder that is or holds a path, or "".
func GradingFolderAround(path string) string {
	for dir := Physical(path); ; dir = filepath.Dir(dir) {
		_, noStaff := os.Stat(filepath.Join(dir, scenarios.StaffFolder))
		if noStaff == nil && KindOf(dir) == GradingFolder {
			return dir
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
	}
}

// Physical gives an absolute path without links, also for a file that is not there yet.
func Physical(path string) string {
	absolute, _ := filepath.Abs(path)
	resolved, err := filepath.EvalSymlinks(absolute)
	if err == nil || absolute == filepath.Dir(absolute) {
		return cmp.Or(resolved, absolute)
	}
	return filepath.Join(Physical(filepath.Dir(absolute)), filepath.Base(absolute))
}

func markedKind(dir string) Kind {
	mark, err := textfile.ReadUpTo(filepath.Join(dir, markFile), 100)
	if err != nil {
		return ""
	}
	return Kind(strings.TrimSpace(mark.Text))
}
