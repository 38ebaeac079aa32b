package declared

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boneyard/boneyard/scenarios/assignment"
	"github.com/boneyard/boneyard/scenarios/internal/lazy"
	"github.com/boneyard/boneyard/scenarios/internal/mapping"
	"github.com/boneyard/boneyard/scenarios/internal/models"
	"github.com/boneyard/boneyard/scenarios/internal/script"
	"github.com/boneyard/boneyard/scenarios/runner"
	"github.com/boneyard/boneyard/scenarios/textfile"
)

// source is all that an assignment is made of. It can be sent to a process that cannot read its files.
type source struct {
	File *textfile.File
	// Names has the import name of each .proto file that the YAML lists.
	Names  []string
	Protos []*textfile.File
	Script *textfile.File `json:",omitzero"`
}

// Load reads an assignment. Find gives a model by its name.
func Load(path string, find func(name string) (*models.Model, error)) (*assignment.Assignment, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	s, err := newSpec(file)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(path)
	var paths []string
	for _, name := range s.Proto {
		paths = append(paths, beside(dir, name.Value))
		_, err := textfile.Read(paths[len(paths)-1])
		_, missing := os.Stat(paths[len(paths)-1])
		if missing != nil {
			err = textfile.Hintf("paths are relative to the folder of this file", "cannot read %s", paths[len(paths)-1])
		}
		s.report(name.Line, err)
	}
	if s.Script.Line > 0 {
		s.scriptFile, err = textfile.ReadUpTo(beside(dir, s.Script.Value), script.MaxBytes)
		s.report(s.Script.Line, err)
	}
	if s.problems != nil {
		return nil, s.problems
	}
	roots := []string{dir}
	for _, root := range s.ProtoPath {
		roots = append(roots, beside(dir, root))
	}
	names, open := importing(paths, roots)
	a, err := s.build(names, open, find)
	if err != nil {
		return nil, err
	}
	a.Contract.Path = path
	if s.Statement.Value != "" {
		a.Contract.Statement = beside(dir, s.Statement.Value)
	}
	_, err = os.Stat(filepath.Join(dir, runner.ManifestName))
	if err == nil {
		a.Contract.Reference = dir
	}
	return a, nil
}

func beside(dir, name string) string {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

var importLine = lazy.MustCompile(`(?m)^\s*import\s+(?:\w+\s+)?"([^"]+)"`)

// importsOf leaves a file that cannot be read to the compiler.
func importsOf(path string) (names []string) {
	file, err := textfile.ReadUpTo(path, mapping.MaxProtoBytes)
	if err != nil {
		return nil
	}
	for _, match := range importLine.FindAllStringSubmatch(file.Text, -1) {
		names = append(names, match[1])
	}
	return names
}

// importing names each file as the others import it, or it would be compiled twice.
func importing(paths, roots []string) (names []string, open func(name string) (*textfile.File, error)) {
	var imported []string
	for _, path := range paths {
		imported = append(imported, importsOf(path)...)
		roots = append(roots, filepath.Dir(path), filepath.Join(path, "..", ".."))
	}
	listed := map[string]string{}
	for _, path := range paths {
		name := filepath.Base(path)
		for _, candidate := range imported {
			if strings.HasSuffix("/"+filepath.ToSlash(path), "/"+candidate) {
				name = candidate
			}
		}
		if listed[name] != "" && listed[name] != path {
			name = filepath.Base(filepath.Dir(path)) + "/" + name
		}
		names, listed[name] = append(names, name), path
	}
	return names, func(name string) (*textfile.File, error) {
		if listed[name] != "" {
			return textfile.Read(listed[name])
		}
		for _, root := range roots {
			_, err := os.Stat(filepath.Join(root, name))
			if err == nil && filepath.IsLocal(name) {
				return textfile.Read(filepath.Join(root, name))
			}
		}
		return nil, fmt.Errorf("there is no %s beside the other files, or in a folder of proto_path", name)
	}
}

// Unpack is Load for a Contract's Source.
func Unpack(packed []byte, find func(name string) (*models.Model, error)) (*assignment.Assignment, error) {
	var from source
	err := json.Unmarshal(packed, &from)
	if err != nil {
		return nil, err
	}
	s, err := newSpec(from.File)
	if err != nil {
		return nil, err
	}
	s.scriptFile = from.Script
	return s.build(from.Names, func(name string) (*textfile.File, error) {
		place := slices.IndexFunc(from.Protos, func(file *textfile.File) bool { return file.Name == name })
		if place < 0 {
			return nil, fs.ErrNotExist
		}
		return from.Protos[place], nil
	}, find)
}

// pack leaves out the folders, which differ between machines.
func (s *spec) pack(names []string) []byte {
	bare := func(file *textfile.File) *textfile.File {
		if file == nil {
			return nil
		}
		return &textfile.File{Name: filepath.Base(file.Name), Text: file.Text}
	}
	packed, _ := json.Marshal(source{File: bare(s.file), Names: names, Protos: s.protos.Sources, Script: bare(s.scriptFile)})
	return packed
}
