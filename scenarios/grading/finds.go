package grading

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// findsFolder is in the staff folder. It is the class's own suite: a feature for each failure that a search has proven.
const findsFolder = "_found"

// maxFinds bounds that suite, since each of its scenarios runs on every submission.
const maxFinds = 40

// findName has the run of the search, and the scenario's own name.
var findName = regexp.MustCompile(`^run-(\d{1,5})-found-\w+\.feature$`)

var struckTag = regexp.MustCompile(`(?m)^\s*(@\S+\s+)*` + scenarios.StruckTag + `(\s|$)`)

// Finds lists the features of the class's own suite.
func (s Store) Finds() (paths []string) {
	entries, _ := os.ReadDir(s.staffPath(findsFolder))
	for _, entry := range entries {
		if findName.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(s.staffPath(findsFolder), entry.Name()))
		}
	}
	return paths
}

// RunOf gives the run of the search that has led to one of the Finds, or 0 for another file.
func (s Store) RunOf(path string) int {
	match := findName.FindStringSubmatch(filepath.Base(path))
	if match == nil || filepath.Dir(path) != s.staffPath(findsFolder) {
		return 0
	}
	run, _ := strconv.Atoi(match[1])
	return run
}

type find struct {
	*scenarios.Find
	submission string
}

// name has the run, so that each run which leads to a scenario can be struck out.
func (f find) name() string {
	return fmt.Sprintf("run-%d-%s", f.Run, f.File)
}

// newFinds lists what the searches have found and the class's suite lacks. If there is no room for all, those
// of the best submissions go first, since the written scenarios say least about their bugs.
func (s Store) newFinds(rows []row) (finds []find) {
	known := map[string]bool{}
	for _, path := range s.Finds() {
		known[filepath.Base(path)] = true
	}
	rows = slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.Score, a.Score) })
	for _, line := range rows {
		for _, result := range line.Scenarios {
			if result.Coverage == nil || result.Coverage.Find == nil {
				continue
			}
			f := find{result.Coverage.Find, line.Submission}
			if !known[f.name()] && len(known) < maxFinds {
				known[f.name()] = true
				finds = append(finds, f)
			}
		}
	}
	return finds
}

func (s Store) keepFinds(finds []find) error {
	err := os.MkdirAll(s.staffPath(findsFolder), 0o777)
	for _, f := range finds {
		name := f.name()
		if !findName.MatchString(name) {
			return fmt.Errorf("the report of %q has a scenario with the name %q", f.submission, f.File)
		}
		comment := fmt.Sprintf("# The search has found this in %q. To strike it out, add %s to its tags, and grade again.\n", f.submission, scenarios.StruckTag)
		err = cmp.Or(err, textfile.WriteString(filepath.Join(s.staffPath(findsFolder), name), comment+f.Text))
	}
	return err
}

// findsProblem is "" if each submission that was searched has run all that was found, but for what is struck out.
func (s Store) findsProblem(rows []row) string {
	missing := len(s.newFinds(rows))
	for _, path := range s.Finds() {
		lacksIt := func(line row) bool {
			return slices.ContainsFunc(line.Scenarios, func(result scenarios.Result) bool { return result.Coverage != nil }) &&
				!slices.ContainsFunc(line.Scenarios, func(result scenarios.Result) bool { return filepath.Base(result.File) == filepath.Base(path) })
		}
		if slices.ContainsFunc(rows, lacksIt) && !isStruck(path) {
			missing++
		}
	}
	if missing == 0 || s.ledger.rubric.Search() == nil {
		return ""
	}
	return fmt.Sprintf("The search has found %s that the other submissions have not run. Grade the whole class into this folder.", textfile.Count(missing, "scenario"))
}

func isStruck(path string) bool {
	file, err := textfile.Read(path)
	return err == nil && struckTag.MatchString(file.Text)
}
