package cli

import (
	"path/filepath"

	"github.com/boneyard/boneyard/reports"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// claimOut takes the folder for a command's results, unless they could replace one of its inputs.
func claimOut(out string, kind reports.Kind, inputs []string) (release func(), err error) {
	physical := reports.Physical(out)
	for _, input := range inputs {
		path := reports.Physical(input)
		isReplaced := filepath.Dir(path) == physical && reports.Replaces(filepath.Base(path))
		if input != "" && (path == physical || isReplaced) {
			return nil, overInput(out, input)
		}
	}
	return reports.Claim(out, kind)
}

// checkApart refuses results within some inputs, and around them.
func checkApart(out string, inputs []string) error {
	physical := reports.Physical(out)
	for _, input := range inputs {
		path := reports.Physical(input)
		if isWithin(path, physical) || isWithin(physical, path) {
			return overInput(out, input)
		}
	}
	return nil
}

func isWithin(path, folder string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

func overInput(out, input string) error {
	return textfile.Hintf("name a folder with --out that is apart from the inputs", "the results in %s could change the input %s", out, input)
}
