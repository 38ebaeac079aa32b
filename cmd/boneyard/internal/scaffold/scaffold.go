// Package scaffold has the files of a hand-out, and the first ones of a course.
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
	"strconv"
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

// Languages lists those that have a skeleton.
var Languages = []string{"go", "python", "java", "csharp"}

// CourseFolder is where a hand-out has its copy of the course.
const CourseFolder = "course"

var neutralFiles = []string{".gitignore.tmpl", "go.mod.tmpl", "Server.csproj", "pom.xml", "build.py"}

// Handout gives the files that students start from, by their paths. Those of the course go into a folder of that name.
func Handout(language string, a *assignment.Assignment, course map[string]string) (map[string]string, error) {
	f, err := factsOf(language, a)
	if err != nil {
		return nil, err
	}
	files := f.newFiles()
	for name, text := range course {
		files.texts[CourseFolder+"/"+name] = text
	}
	err = errors.Join(files.addSkeleton(), files.addPages(), files.add(templates, "templates/common", "", anyName))
	return files.texts, err
}

// Course gives the staff's files for a folder.
func Course(dir string, a *assignment.Assignment) (map[string]string, error) {
	f, err := factsOf("", a)
	if err != nil {
		return nil, err
	}
	if a.Contract != nil && a.Contract.Path != "" {
		from, _ := filepath.Abs(dir)
		to, _ := filepath.Abs(a.Contract.Path)
		relative, _ := filepath.Rel(from, to)
		f.Source = strconv.Quote("./" + filepath.ToSlash(relative))
	}
	files := f.newFiles()
	if a.Contract != nil {
		for _, file := range a.Contract.Suite {
			files.texts["features/"+file.Name] = file.Text
		}
	}
	return files.texts, files.add(templates, "templates/course", "", anyName)
}

// WriteFiles fills a folder, and returns the files' paths. If any of them exists it writes nothing.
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

// files are those of one folder, while they are gathered.
type files struct {
	facts
	texts map[string]string
}

func (f facts) newFiles() files {
	return files{f, map[string]string{}}
}

func anyName(string) bool { return true }

func (f files) add(source fs.FS, from, to string, wanted func(name string) bool) error {
	return fs.WalkDir(source, from, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !wanted(name) {
			return err
		}
		content, err := fs.ReadFile(source, name)
		if err == nil && strings.HasSuffix(name, ".tmpl") {
			content, err = f.fill(string(content))
		}
		f.texts[path.Join(to, strings.TrimSuffix(strings.TrimPrefix(name, from+"/"), ".tmpl"))] = string(content)
		return err
	})
}

func (f files) addSkeleton() error {
	if f.Contract != nil {
		// The rest of the usual skeleton is about Control.
		isNeutral := func(name string) bool { return slices.Contains(neutralFiles, path.Base(name)) }
		return errors.Join(f.add(templates, "templates/"+f.Kind, "", isNeutral), f.add(templates, "templates/own/"+f.Kind, "", anyName),
			addContract(f.texts, f.Kind, f.Assignment))
	}
	contracts := func(suffix string) func(string) bool {
		return func(name string) bool {
			return strings.HasSuffix(name, suffix) && (strings.HasPrefix(name, "control") || strings.HasPrefix(name, f.Name))
		}
	}
	err := errors.Join(f.add(templates, "templates/"+f.Kind, "", anyName), f.add(api.Contracts, ".", "proto", contracts(".proto")))
	if f.Kind == "go" {
		err = errors.Join(err, f.add(api.Contracts, ".", "", contracts(".go")))
	}
	return err
}

// makeExecutable lets those run a file whom the umask lets read it.
func makeExecutable(path string) {
	info, err := os.Stat(path)
	if err == nil {
		_ = os.Chmod(path, info.Mode()|(info.Mode()&0o444)>>2)
	}
}

// Sources gives the text of each file of an assignment's skeletons.
func Sources(a *assignment.Assignment) (texts []string) {
	for _, language := range Languages {
		facts, _ := factsOf(language, a)
		files := facts.newFiles()
		_ = files.addSkeleton()
		texts = slices.AppendSeq(texts, maps.Values(files.texts))
	}
	return texts
}
