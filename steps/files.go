package steps

import (
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/textfile"
)

// IsFeature says whether a file's name marks it as a feature.
func IsFeature(path string) bool {
	return strings.EqualFold(filepath.Ext(path), ".feature")
}

// ReadFiles reads feature files, and those in and below folders. None is read twice, which would
// count its points twice.
func ReadFiles(paths []string) ([]*textfile.File, error) {
	var files []*textfile.File
	var problems textfile.Problems
	seen := map[string]bool{}
	for _, root := range paths {
		found, err := textfile.Find(root, IsFeature)
		if problems.Add(&textfile.File{Name: root}, 0, err); err == nil && found == nil {
			problems = append(problems, textfile.Problem{File: root, Cause: "the folder has no .feature file", Hint: "check the path"})
		}
		for _, path := range found {
			if identity := identityOf(path); !seen[identity] {
				seen[identity] = true
				file, err := textfile.Read(path)
				problems.Add(nil, 0, err)
				files = append(files, file)
			}
		}
	}
	return files, problems.Err()
}

func identityOf(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
