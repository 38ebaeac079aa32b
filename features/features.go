// Package features holds the built-in suites, a folder for each assignment.
package features

import (
	"embed"
	"io/fs"
	"path/filepath"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

//go:embed */*.feature
var embedded embed.FS

// Suite returns an assignment's feature files.
func Suite(assignment string) ([]*textfile.File, error) {
	return read(assignment, assignment+"/*.feature")
}

// Small returns an assignment's scenarios for a systematic search.
func Small(assignment string) ([]*textfile.File, error) {
	return read(assignment, "systematic/"+assignment+".feature")
}

func read(assignment, pattern string) ([]*textfile.File, error) {
	names, err := fs.Glob(embedded, pattern)
	if err != nil || names == nil {
		return nil, textfile.Hintf("name a feature", "there are no such built-in scenarios for %s", assignment)
	}
	var files []*textfile.File
	for _, name := range names {
		data, err := embedded.ReadFile(name)
		if err != nil {
			return nil, err
		}
		file, err := textfile.Decode("features/"+name, data)
		if err != nil {
			return nil, err
		}
		file.BuiltIn = true
		files = append(files, file)
	}
	return files, nil
}

// Named returns the built-in file that reports call by some name, or nil.
func Named(name string) *textfile.File {
	files, _ := read("", "*/*.feature")
	for _, file := range files {
		if file.Name == filepath.ToSlash(name) {
			return file
		}
	}
	return nil
}
