package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/catalog"
	"github.com/boneyard/boneyard/scenarios/grading"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

// wholeSources are those of a class, for a command that is typed in another folder.
func (f *suiteFlags) wholeSources(paths []string) grading.Sources {
	whole := func(path string) string {
		_, absent := os.Stat(path)
		if absent == nil && path != grading.BuiltIn {
			path, _ = filepath.Abs(path)
		}
		return path
	}
	sources := grading.Sources{Scripts: whole(f.scriptsDir), Assignment: f.assignment}
	if catalog.IsFile(f.assignment) {
		sources.Assignment = whole(f.assignment)
	}
	for _, source := range f.sources(paths) {
		path, _ := steps.CutLines(source)
		sources.Features = append(sources.Features, whole(path))
	}
	return sources
}

// recallGrading takes from a grading folder whatever the command line does not say, and returns the features.
func (f *testFlags) recallGrading(cmd *cobra.Command, paths []string) (_ []string, err error) {
	switch {
	case f.graded == "":
		return paths, nil
	case !f.sandboxed || f.submissionDir+f.manifest != "" || f.reference || f.watch:
		return nil, textfile.Hintf("pass --sandbox, and none of --submission, --manifest, --reference and --watch", "--graded runs a student's code as it was handed in")
	}
	f.origin, err = grading.OpenOrigin(f.graded)
	if err != nil {
		return nil, err
	}
	o := f.origin
	for name, recall := range map[string]func(){
		"assignment": func() { f.assignment = o.Assignment },
		"scripts":    func() { f.scriptsDir = o.Scripts },
		"patience":   func() { f.options.Patience = o.Options.Patience },
		"console":    func() { f.console = o.Console },
		"fetch":      func() { f.fetch = o.Fetch },
		"user":       func() { f.sandbox.User = o.User },
	} {
		if !cmd.Flags().Changed(name) {
			recall()
		}
	}
	f.options.BuildTime, f.limits, f.showHidden = o.Options.BuildTime, o.Limits, true
	if f.fetch && len(f.mirrors) < o.MirrorCount {
		return nil, textfile.Hintf("pass each --mirror again", "this was graded with %s, and an address that may hold a token is not stored", textfile.Count(o.MirrorCount, "mirror"))
	}
	f.sandbox.Exposed = slices.Concat(o.Exposed, f.sandbox.Exposed)
	f.sandbox.Env = slices.Concat(o.Env, f.sandbox.Env)
	if len(paths) == 0 {
		paths = o.Features
	}
	return paths, nil
}

// openSubmission unpacks one that was graded. Its files stay until discardSubmission.
func (f *testFlags) openSubmission() (*runner.Submission, *assignment.Assignment, error) {
	if f.origin == nil {
		return f.submission(f.assignment)
	}
	a, err := catalog.Open(f.assignment)
	if err != nil {
		return nil, nil, err
	}
	submission, hasChanged, discard, err := f.origin.TakeIn(a.Name)
	f.discard = discard
	if hasChanged {
		fmt.Fprintln(os.Stderr, "warning: the submission's files have changed since it was graded")
	}
	return submission, a, err
}

func (f *testFlags) discardSubmission() {
	if f.discard != nil {
		f.discard()
	}
}
