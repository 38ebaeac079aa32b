package cli

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/steps"
)

var errNothingFailed = errors.New("none of these scenarios failed when it was last run")

// selectCases narrows a suite by the flags. It returns the tokens of the earlier failures that this run leaves out.
func (f *testFlags) selectCases(suite *steps.Suite, paths []string) (leftOut []string, err error) {
	all := slices.Clone(suite.Cases)
	err = f.choose(suite, paths)
	if err != nil {
		return nil, err
	}
	outstanding, err := f.readOutstanding()
	if f.failed && err != nil {
		return nil, err
	}
	if f.failed {
		suite.Cases = slices.DeleteFunc(suite.Cases, func(c *steps.Case) bool { return !slices.Contains(outstanding, tokenOf(c)) })
	}
	if len(suite.Cases) == 0 {
		return nil, errNothingFailed
	}
	// The examples of an outline may share a name, so all of them must run to clear it.
	isCleared := map[string]bool{}
	for _, c := range suite.Cases {
		isCleared[tokenOf(c)] = true
	}
	for _, c := range all {
		if !slices.Contains(suite.Cases, c) {
			isCleared[tokenOf(c)] = false
		}
	}
	return slices.DeleteFunc(outstanding, func(token string) bool { return isCleared[token] }), nil
}

func tokenOf(c *steps.Case) string {
	return reports.TokenOf(c.Feature, c.Name)
}

func (f *testFlags) readOutstanding() ([]string, error) {
	path := filepath.Join(f.out, scenarios.ReportFile)
	_, err := os.Stat(path)
	if err != nil {
		return nil, textfile.Hintf("run once without it, or name that run's folder with --out", "--failed needs the report of an earlier run, and there is no %s", path)
	}
	stored, err := reports.Open(path)
	if err != nil {
		return nil, err
	}
	return stored.Outstanding(), nil
}
