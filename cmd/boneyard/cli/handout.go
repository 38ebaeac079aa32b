package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/cmd/boneyard/internal/scaffold"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
)

// handout finds the course's files for a student who works in their hand-out. Anywhere else it finds none, since a
// submission must not choose how somebody else judges it.
type handout struct {
	isHere bool
}

func handoutOf(cmd *cobra.Command) handout {
	dir, _ := cmd.Flags().GetString("submission")
	isOther := slices.ContainsFunc([]string{"reference", "graded", "manifest", "rubric"}, cmd.Flags().Changed)
	return handout{isHere: !isOther && filepath.Clean(dir) == "." && runner.ManifestIn(".") != ""}
}

// find is "" if there is no such file.
func (h handout) find(names ...string) string {
	path := filepath.Join(scaffold.CourseFolder, filepath.Join(names...))
	_, missing := os.Stat(path)
	if !h.isHere || missing != nil {
		return ""
	}
	return path
}

// feature knows one by its bare name too, as a grader's report gives it.
func (h handout) feature(name string) string {
	_, missing := os.Stat(name)
	if missing == nil || filepath.Dir(name) != "." {
		return name
	}
	return cmp.Or(h.find(featuresFolder, name), name)
}

// assignment completes the flag of that name.
func (h handout) assignment(given string) string {
	_, missing := os.Stat(given)
	if given == "" || catalog.IsFile(given) && filepath.Dir(given) == "." && missing != nil {
		return cmp.Or(h.find(catalog.FileName), given)
	}
	return given
}

// adoptHandout completes the flags and the paths of test.
func (f *testFlags) adoptHandout(cmd *cobra.Command, paths []string) {
	h := handoutOf(cmd)
	if len(paths) == 0 && f.assignment == "" && h.find(grading.RubricName) != "" {
		f.rubricFile = h.find(grading.RubricName)
		fmt.Fprintf(os.Stderr, "These are the scenarios of %s.\n", f.rubricFile)
	}
	f.assignment = h.assignment(f.assignment)
	for i, path := range paths {
		paths[i] = h.feature(path)
	}
}
