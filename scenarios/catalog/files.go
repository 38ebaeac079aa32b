package catalog

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/declared"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// IsFile says whether what names an assignment is a path.
func IsFile(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".yaml" || extension == ".yml" || strings.ContainsAny(name, `/\`)
}

// Declares says whether a file is an assignment's YAML.
func Declares(file *textfile.File) bool {
	return declared.Is(file)
}

// Open is Find, but also takes the path of an assignment's YAML or of its folder, and registers that.
// Only staff may name a path, so a manifest's name must go to Find.
func Open(name string) (*assignment.Assignment, error) {
	if !IsFile(name) {
		return Find(name)
	}
	info, err := os.Stat(name)
	if err == nil && info.IsDir() {
		name = filepath.Join(name, FileName)
	}
	a, err := declared.Load(name, findModel)
	if err != nil {
		return nil, err
	}
	var problems textfile.Problems
	problems.Add(&textfile.File{Name: name}, 0, Register(a))
	return a, problems.Err()
}

// Source is what Restore needs to have an assignment in another process. It is nil unless that came from a file.
func Source(name string) []byte {
	a, err := Find(name)
	if err != nil || a.Contract == nil {
		return nil
	}
	return a.Contract.Source
}

// Restore registers the assignment of a Source.
func Restore(source []byte) error {
	if source == nil {
		return nil
	}
	a, err := declared.Unpack(source, findModel)
	if err != nil {
		return err
	}
	return Register(a)
}

// Draft guesses an assignment from some .proto files, and returns its files by their paths. It guesses the model too if that is "".
func Draft(name, model string, protos []string) (map[string]string, error) {
	if model == "" {
		return declared.Draft(name, protos, allModels())
	}
	chosen, err := findModel(model)
	if err != nil {
		return nil, err
	}
	return declared.Draft(name, protos, []*models.Model{chosen})
}

// FileName is that of the YAML in an assignment's folder.
const FileName = declared.FileName

// Export gives the files of an assignment in YAML, by paths below one folder. It gives none for any other.
func Export(a *assignment.Assignment) (map[string]string, error) {
	if a.Contract == nil || a.Contract.Source == nil {
		return nil, nil
	}
	return declared.Export(a.Contract.Source)
}
