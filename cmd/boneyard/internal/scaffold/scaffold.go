// Package scaffold writes the first files of a submission or a course.
package scaffold

import (
	"embed"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/textfile"
	"github.com/boneyard/boneyard/system/api"
)

// Files that end in .tmpl are filled in for the assignment. So are those that Go would take for
// part of this module.
//
//go:embed all:templates
var templates embed.FS

// Kinds lists what can be scaffolded: a submission in some language, or a course.
var Kinds = []string{"go", "python", "java", "csharp", "course"}

var neutralFiles = []string{".gitignore.tmpl", "go.mod.tmpl", "Server.csproj", "pom.xml"}

// Write fills a folder, and returns the files' paths. If any of them exists it writes nothing.
// The source is the path of the assignment's YAML, or "".
func Write(kind, dir, source string, a *assignment.Assignment) ([]string, error) {
	facts, err := factsOf(strings.ReplaceAll(strings.ToLower(kind), "c#", "csharp"), dir, source, a)
	if err != nil {
		return nil, err
	}
	files, err := filesOf(facts)
	if err != nil {
		return nil, err
	}
	return WriteFiles(dir, files)
}

// WriteFiles is Write for any files, by their paths below the folder.
func WriteFiles(dir string, files map[string]string) ([]string, error) {
	var paths []string
	var problems textfile.Problems
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		paths = append(paths, filepath.Join(dir, name))
		if _, err := os.Lstat(paths[len(paths)-1]); err == nil {
			problems = append(problems, textfile.Problem{File: paths[len(paths)-1], Cause: "the file exists, so nothing was written", Hint: "name a new folder"})
		}
	}
	if problems != nil {
		return nil, problems
	}
	for i, name := range names {
		if err := textfile.WriteString(paths[i], files[name]); err != nil {
			return nil, err
		}
		if strings.HasPrefix(files[name], "#!") {
			makeExecutable(paths[i])
		}
	}
	return paths, nil
}

func filesOf(f facts) (map[string]string, error) {
	kind, a := f.Kind, f.Assignment
	if !slices.Contains(Kinds, kind) {
		return nil, textfile.Unknown("kind", kind, append(slices.Clone(Kinds), "assignment"))
	}
	files := map[string]string{}
	add := func(source fs.FS, from, to string, wanted func(name string) bool) error {
		return fs.WalkDir(source, from, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || !wanted(name) {
				return err
			}
			content, err := fs.ReadFile(source, name)
			if err == nil && strings.HasSuffix(name, ".tmpl") {
				content, err = f.fill(string(content))
			}
			files[path.Join(to, strings.TrimSuffix(strings.TrimPrefix(name, from+"/"), ".tmpl"))] = string(content)
			return err
		})
	}
	all := func(string) bool { return true }
	if a.Contract != nil && kind != "course" {
		// The rest of the usual skeleton is about Control.
		isNeutral := func(name string) bool { return slices.Contains(neutralFiles, path.Base(name)) }
		err := errors.Join(add(templates, "templates/"+kind, "", isNeutral), add(templates, "templates/own/"+kind, "", all), add(templates, "templates/common", "", all))
		return files, errors.Join(err, addContract(files, kind, a))
	}
	contracts := func(suffix string) func(string) bool {
		return func(name string) bool {
			return strings.HasSuffix(name, suffix) && (strings.HasPrefix(name, "control") || strings.HasPrefix(name, a.Name))
		}
	}
	err := add(templates, "templates/"+kind, "", all)
	switch {
	case kind != "course":
		err = errors.Join(err, add(templates, "templates/common", "", all), add(api.Contracts, ".", "proto", contracts(".proto")))
		addHandout(files, a.Name)
	case a.Contract != nil:
		for _, file := range a.Contract.Suite {
			files["features/"+file.Name] = file.Text
		}
	}
	if kind == "go" {
		err = errors.Join(err, add(api.Contracts, ".", "", contracts(".go")))
	}
	return files, err
}

// makeExecutable lets those run a file whom the umask lets read it.
func makeExecutable(path string) {
	info, err := os.Stat(path)
	if err == nil {
		_ = os.Chmod(path, info.Mode()|(info.Mode()&0o444)>>2)
	}
}

// Sources gives the text of each file that Write has for an assignment, of any kind.
func Sources(a *assignment.Assignment) (texts []string) {
	for _, kind := range Kinds {
		facts, _ := factsOf(kind, ".", "", a)
		files, _ := filesOf(facts)
		texts = slices.AppendSeq(texts, maps.Values(files))
	}
	return texts
}
