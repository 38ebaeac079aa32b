package cli

import (
	"io/fs"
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

// checkUnlinked refuses results among a submission's files if the submission has put a link in their way.
func checkUnlinked(out, submission string) error {
	absolute, _ := filepath.Abs(out)
	// The way enters the submission by this file or folder.
	entrance := ""
	for path := absolute; path != filepath.Dir(path); path = filepath.Dir(path) {
		if reports.Physical(filepath.Dir(path)) == reports.Physical(submission) {
			entrance = path
		}
	}
	return filepath.WalkDir(entrance, func(path string, entry fs.DirEntry, _ error) error {
		switch {
		case entry == nil, entry.IsDir(), entry.Type().IsRegular():
		case isWithin(path, absolute), isWithin(absolute, path):
			return textfile.Hintf("name a folder with --out that is outside the submission", "%s is a link or a special file, and the results could land elsewhere", path)
		}
		return nil
	})
}
